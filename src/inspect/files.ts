import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fs } from '../../steps/platform';
import { scan } from '../../steps/scanner';
import { isOwnCode } from '../../steps/stack';
import { sourceText } from '../../steps/user-files';

/** The project's own files that this process has loaded, in whatever way. */
export function loadedFiles(): string[] {
  return [...Object.keys(require.cache), ...compiledFiles()].filter(isProjectFile);
}

/** Node keeps its list of ES modules to itself, but a debugger that attaches is told of every script. */
function compiledFiles(): string[] {
  if (!process.features.inspector) return [];
  const files: string[] = [];
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    if (url.startsWith('file:///')) files.push(fileURLToPath(url));
  });
  // Within one thread, the events come before this returns.
  session.post('Debugger.enable');
  session.disconnect();
  return files;
}

/** A file and what it imports, at any depth, as far as their texts tell. Packages are not looked into. */
export function importedBy(spec: string): Set<string> {
  const files = new Set([spec]);
  for (const file of files) {
    if (!isProjectFile(file)) continue;
    for (const name of importsOf(file)) {
      const found = resolveImport(name, file);
      if (found) files.add(found);
    }
  }
  return files;
}

/** The text of a file of code. It is empty for any other file, and for one that cannot be read. */
export function textOf(file: string): string {
  try {
    return /\.[cm]?[jt]sx?$/.test(file) ? sourceText(file) : '';
  } catch {
    return '';
  }
}

const imports = new Map<string, string[]>();

/** What a file names in `import` and `require`. Many specs import the same files, so each is read once. */
function importsOf(file: string): string[] {
  const known = imports.get(file);
  if (known) return known;
  const tokens = scan(textOf(file), file);
  const raw = (at: number): string => tokens[at]?.raw ?? '';
  const names = tokens.flatMap(({ text = [] }, at) =>
    /^(?:from|import)$/.test(raw(at - 1)) || (raw(at - 2) === 'require' && raw(at - 1) === '(') ? text : [],
  );
  imports.set(file, names);
  return names;
}

function resolveImport(name: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(name);
  } catch {
    // TypeScript names a file by what it would compile to, or with no ending.
    const path = resolve(dirname(from), name);
    return [path.replace(/\.([cm]?)js$/, '.$1ts'), `${path}.ts`].find((each) => fs.existsSync(each));
  }
}

export function isProjectFile(file: string): boolean {
  return !/[\\/]node_modules[\\/]/.test(file) && !isOwnCode(file);
}
