import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { tinyglobby } from '../../../steps/libraries';
import type { Manifest } from './manifest';
import { findMochaConfig, type MochaConfig } from './mocha-config';

/** What `init` finds in the working directory. */
export interface Project {
  typescript: boolean;
  /** What loads its TypeScript: tsx, Node itself, or whatever Mocha's configuration names already. */
  loader: 'tsx' | 'node' | 'configured' | undefined;
  /** Whether its files are written with `import`. */
  usesImport: boolean;
  /** The ending of the files to write. */
  ending: 'js' | 'ts' | 'mts';
  /** The text of tsconfig.json, followed by that of each file which it extends. */
  tsconfig: string | undefined;
  mochaConfig: MochaConfig | undefined;
  /** Whether Mocha's configuration names this interface already. */
  isSetUp: boolean;
  /** `steps.js` or its like, and the files under `steps/`. */
  stepFiles: string[];
  /** The samples would fail with anyone else's steps, so a project that has steps gets none. */
  getsSamples: boolean;
  /** The paths under the folder `test`. */
  tests: string[];
  /** Whether it has a script that runs tests, which may then lie anywhere. */
  hasTestScript: boolean;
  /** Whether one of its scripts gives Mocha files or folders to run. */
  scriptsNameSpecs: boolean;
  /** Whether anything but Mocha's defaults may decide which of its files are tests. */
  hasOwnWayOfTesting: boolean;
}

/** What `npm init` and `pnpm init` write for a project with no tests. */
const NO_SCRIPT = /^echo "Error: no test specified" && exit 1$/;

export async function surveyProject(manifest: Manifest): Promise<Project> {
  const tsconfig = existsSync('tsconfig.json') ? readTsconfig(resolve('tsconfig.json')) : undefined;
  const mochaConfig = await findMochaConfig(manifest);
  const isSetUp = JSON.stringify(mochaConfig?.options ?? {}).includes('fredastaire');
  const stepFiles = tinyglobby().globSync('{steps,steps/**/*}.{ts,cts,mts,js,cjs,mjs}').sort();
  const tests = existsSync('test') ? readdirSync('test', { recursive: true, encoding: 'utf8' }) : [];
  const { scripts = {} } = manifest.content;
  const hasTestScript = typeof scripts.test === 'string' && !NO_SCRIPT.test(scripts.test);
  const scriptsNameSpecs = Object.values(scripts).some((script) => namesSpecs(String(script)));
  // Scripts in subfolders of `test` may be tests that a flag brings in, or helpers that must not run.
  const hasNestedScripts = tests.some((path) => /[\\/].*\.[cm]?[jt]s$/.test(path));
  return {
    ...languageOf(manifest, tsconfig, mochaConfig),
    tsconfig,
    mochaConfig,
    isSetUp,
    stepFiles,
    getsSamples: !isSetUp && stepFiles.length === 0 && manifest.content.fredastaire?.steps === undefined,
    tests,
    hasTestScript,
    scriptsNameSpecs,
    hasOwnWayOfTesting: mochaConfig !== undefined || hasTestScript || scriptsNameSpecs || hasNestedScripts,
  };
}

type Language = Pick<Project, 'typescript' | 'loader' | 'usesImport' | 'ending'>;

function languageOf(
  manifest: Manifest,
  tsconfig: string | undefined,
  mochaConfig: MochaConfig | undefined,
): Language {
  const typescript =
    tsconfig !== undefined || ['typescript', 'tsx', 'ts-node'].some((name) => manifest.dependsOn(name));
  const isModule = manifest.content.type === 'module';
  if (!typescript) return { typescript, loader: undefined, usesImport: isModule, ending: 'js' };

  const loader = loaderOf(manifest, mochaConfig);
  // Node's own loader leaves `import` as it is, and so does this option, which `tsc --init` sets. A .ts file of a
  // CommonJS package may then not use `import`.
  const keepsImports = loader === 'node' || /"verbatimModuleSyntax"\s*:\s*true/.test(tsconfig ?? '');
  return { typescript, loader, usesImport: true, ending: keepsImports && !isModule ? 'mts' : 'ts' };
}

function loaderOf(manifest: Manifest, mochaConfig: MochaConfig | undefined): Project['loader'] {
  const loaded = ['node-option', 'import', 'loader', 'require'].map((key) => mochaConfig?.options[key]);
  if (/\b(tsx|ts-node|swc|babel|esbuild)\b/.test(JSON.stringify(loaded))) return 'configured';
  const stripsTypes = Boolean((process.features as { typescript?: unknown }).typescript);
  // The tests of a project that has tsx may need more than Node's stripping of types.
  return stripsTypes && !manifest.dependsOn('tsx') ? 'node' : 'tsx';
}

/** Whether a script runs Mocha with a glob or a path that is not the value of a flag. */
function namesSpecs(script: string): boolean {
  const words = /\b_?mocha\s([^&|;]*)/.exec(script)?.[1]?.trim().split(/\s+/) ?? [];
  const takesPath = /^(-r|--(require|file|config|ignore|exclude|reporter|import|loader|watch-\w+))$/;
  return words.some((word, at) => {
    const path = word.replace(/^["']|["']$/g, '');
    return (
      !word.startsWith('-') &&
      !takesPath.test(words[at - 1] ?? '') &&
      (path.includes('*') || existsSync(path))
    );
  });
}

/** It is read as plain text, since TypeScript may not be installed yet. */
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
