import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSource } from '../../steps/failures/source';
import { fs } from '../../steps/platform';
import { isOwnCode } from '../../steps/stack';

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
    if (!isProjectFile(file) || !/\.[cm]?[jt]sx?$/.test(file)) continue;
    for (const name of readSource(file).imports) {
      const found = resolveImport(name, file);
      if (found) files.add(found);
    }
  }
  return files;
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
