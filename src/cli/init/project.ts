import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Manifest } from './manifest';

/** What `init` finds in the working directory. */
export interface Project {
  typescript: boolean;
  /** Whether its files are written with `import`. */
  usesImport: boolean;
  /** The ending of the files to write. */
  ending: 'js' | 'ts' | 'mts';
  /** The text of tsconfig.json, followed by that of each file which it extends. */
  tsconfig: string | undefined;
  /** Mocha's configuration, and the name of its place. */
  mochaConfig: { name: string; text: string } | undefined;
  /** The paths under the folder `test`, if there is one. */
  tests: string[] | undefined;
  /** Whether it has a script that runs tests, which may then lie anywhere. */
  hasTestScript: boolean;
}

const MOCHA_CONFIGS = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map(
  (ending) => `.mocharc.${ending}`,
);

/** What `npm init` and `pnpm init` write for a project with no tests. */
const NO_SCRIPT = /^echo "Error: no test specified" && exit 1$/;

export function surveyProject(manifest: Manifest): Project {
  const tsconfig = existsSync('tsconfig.json') ? readTsconfig(resolve('tsconfig.json')) : undefined;
  const typescript =
    tsconfig !== undefined || ['typescript', 'tsx', 'ts-node'].some((name) => manifest.dependsOn(name));
  const isModule = manifest.content.type === 'module';
  // With this option, which `tsc --init` sets, a .ts file of a CommonJS package may not use `import`.
  const needsMts = !isModule && /"verbatimModuleSyntax"\s*:\s*true/.test(tsconfig ?? '');
  const script = manifest.content.scripts?.test;
  const typedEnding = needsMts ? 'mts' : 'ts';
  return {
    typescript,
    usesImport: typescript || isModule,
    ending: typescript ? typedEnding : 'js',
    tsconfig,
    mochaConfig: findMochaConfig(manifest),
    tests: existsSync('test') ? readdirSync('test', { recursive: true, encoding: 'utf8' }) : undefined,
    hasTestScript: typeof script === 'string' && !NO_SCRIPT.test(script),
  };
}

function findMochaConfig({ content }: Manifest): Project['mochaConfig'] {
  const name = MOCHA_CONFIGS.find((each) => existsSync(each));
  if (name) return { name, text: readFileSync(name, 'utf8') };
  return content.mocha ? { name: '"mocha" in package.json', text: JSON.stringify(content.mocha) } : undefined;
}

/** TypeScript, which could read it properly, may not be installed yet. */
function readTsconfig(file: string, depth = 0): string {
  const text = readFileSync(file, 'utf8').replace(/^\s*(\/\/.*|\/\*[^]*?\*\/)/gm, '');
  const bases = /"extends"\s*:\s*(\[[^\]]*\]|"[^"]*")/.exec(text)?.[1]?.match(/"[^"]*"/g) ?? [];
  const inherited = bases.flatMap((quoted) => {
    const name = quoted.slice(1, -1);
    const base = findFrom(file, name) ?? findFrom(file, `${name}/tsconfig.json`);
    return base && depth < 10 ? readTsconfig(base, depth + 1) : [];
  });
  return [text, ...inherited].join('\n');
}

function findFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name);
  } catch {
    return undefined;
  }
}
