// What the project's files import, as far as their texts tell. Node keeps no such list for ES modules.
import { createRequire, isBuiltin } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fieldOf } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { fs } from '../../steps/platform';
import { scan } from '../../steps/scanner';
import { isOwnCode } from '../../steps/stack';
import { canonicalPath, sourceText } from '../../steps/user-files';

export interface Imports {
  /** The project's own files. A relative path counts wherever it stands, as in `proxyquire('./cart')`. */
  files: string[];
  /** Whether it may import others too: a name is wholly computed, or cannot be resolved. */
  isOpen: boolean;
}

export function isCode(file: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(file);
}

export function isProjectFile(file: string): boolean {
  return !/[\\/]node_modules[\\/]/.test(file) && !isOwnCode(file);
}

/** The text of a file of code. It is empty for any other file, and for one that cannot be read. */
export function textOf(file: string): string {
  try {
    return isCode(file) ? sourceText(file) : '';
  } catch {
    return '';
  }
}

/** These files and what they import, at any depth. Packages are not looked into. */
export function importedBy(...roots: string[]): Set<string> {
  const files = new Set(roots);
  for (const file of files) for (const each of importsOf(file).files) files.add(each);
  return files;
}

const known = new Map<string, Imports>();

/** Names are resolved as `require` would, so with the project's loader and its aliases. */
export function importsOf(file: string): Imports {
  const imports = known.get(file) ?? readImports(file);
  known.set(file, imports);
  return imports;
}

function readImports(file: string): Imports {
  const tokens = scan(textOf(file), file);
  const raw = (at: number): string => tokens[at]?.raw ?? '';
  const files = new Set<string>();
  let isOpen = false;
  let isOfTypes = false;
  for (const [at, token] of tokens.entries()) {
    if (/^(import|export)$/.test(raw(at))) isOfTypes = raw(at + 1) === 'type' && raw(at + 2) !== 'from';
    const isArgument = raw(at - 1) === '(' && /^(import|require)$/.test(raw(at - 2));
    const isComputed = isArgument && (token.text === undefined || !/^[,)]$/.test(raw(at + 1)));
    const written = token.type === 'TemplateHead' && isArgument ? token.raw.slice(1, -2) : token.text;
    // A query makes Node load an ES module once more.
    const [name = '', query] = written?.split('?') ?? [];
    const isRelative = /^\.\.?\//.test(name);
    const isImport = isArgument || (written !== undefined && /^(from|import)$/.test(raw(at - 1)));
    if (!(isImport || isRelative) || (isBuiltin(name) && !isComputed)) continue;
    const found =
      isComputed && query === undefined ? filesStartingWith(name, file) : resolveImport(name, file);
    isOpen ||= found === undefined && isImport && !(isOfTypes && raw(at - 1) === 'from');
    for (const each of found?.filter(isProjectFile) ?? []) files.add(canonicalPath(each));
  }
  return { files: [...files], isOpen };
}

/** As a bundler does, takes `./plugins/${name}` for any module in that folder. Undefined if the start names no folder. */
function filesStartingWith(start: string, from: string): string[] | undefined {
  const folder = /^\.\.?\/.*[^./].*\//.exec(start)?.[0];
  if (!folder) return undefined;
  const options = { cwd: resolve(dirname(from), folder), absolute: true, ignore: ['**/node_modules/**'] };
  return tinyglobby().globSync('**', options).filter(isCode);
}

/** The one file, or none for a package that only `import` can load. */
function resolveImport(name: string, from: string): string[] | undefined {
  try {
    return [createRequire(from).resolve(name)];
  } catch (error) {
    if (fieldOf(error, 'code') === 'ERR_PACKAGE_PATH_NOT_EXPORTED') return [];
    // TypeScript names a file by what it would compile to, or with no ending.
    const path = resolve(dirname(from), name);
    const found = [path.replace(/\.([cm]?)js$/, '.$1ts'), `${path}.ts`].find((each) => fs.existsSync(each));
    return found === undefined ? undefined : [found];
  }
}
