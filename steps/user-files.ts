// How the engine finds, names and reads the user's files: Node's side. The browser's is src/browser/platform/.
import { realpathSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fs, workingDirectory } from './platform';

/** Where this copy of the package is installed. The built file lies in `dist/chunks`. */
export const PACKAGE_PLACE: string = dirname(dirname(__dirname));

const IS_WINDOWS = sep === '\\';

// With source maps, our frames name the sources beside `dist`.
const OWN_FOLDERS = ['dist', 'src', 'steps'].map((folder) => join(PACKAGE_PLACE, folder) + sep);

export function isOwnCode(text: string): boolean {
  // Under two spellings of its folder, Node loads this package twice.
  if (IS_WINDOWS) return OWN_FOLDERS.some((folder) => text.toLowerCase().includes(folder.toLowerCase()));
  return OWN_FOLDERS.some((folder) => text.includes(folder));
}

/** A frame of the platform or of Mocha. */
export const PLUMBING = /[( ]node:|\(<anonymous>\)$|\(index \d+\)$|[\\/]node_modules[\\/]mocha[\\/]/;

/** An error's stack in the form that V8 gives it: the message, and then a line of `at …` for each frame. */
export function stackText(error: { stack?: unknown }): string {
  return typeof error.stack === 'string' ? error.stack : '';
}

/**
 * The file and line in a stack frame. Both the function's name and the path may hold brackets, so this looks for an
 * absolute path.
 */
const PLACE_IN_FRAME =
  /(?:\(|at (?:async )?)((?:file:\/\/|\/|[A-Z]:[\\/]|\\\\)(?:(?! \((?:file:)?\/).)*):(\d+):\d+\)?$/i;

export function placeInFrame(frame: string): { file: string; line: number } | undefined {
  const [, file, line] = PLACE_IN_FRAME.exec(frame) ?? [];
  if (!file) return undefined;
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) };
}

const realpath = realpathSync.native;
const canonicalPaths = new Map<string, string>();

/**
 * The one spelling of an absolute path, by which it is compared and shown. Windows takes any letter case, short names
 * such as `PROGRA~1`, and a working directory behind a link. Other systems keep the path as it is.
 *
 * Do not load a module by it. Node knows a module by its spelling, and would load it a second time.
 */
export function canonicalPath(path: string): string {
  if (!IS_WINDOWS || !isAbsolute(path)) return path;
  let canonical = canonicalPaths.get(path);
  if (canonical !== undefined) return canonical;
  try {
    canonical = realpath(path);
  } catch {
    const whole = resolve(path);
    return dirname(whole) === whole ? whole : join(canonicalPath(dirname(whole)), basename(whole));
  }
  canonicalPaths.set(path, canonical);
  return canonical;
}

/** A path as the user would type it: from the working directory if it lies inside, with forward slashes. */
export function showPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const path = relative(canonicalPath(workingDirectory()), canonicalPath(file));
  return path.startsWith(`..${sep}`) || isAbsolute(path) ? file : path.replaceAll(sep, '/');
}

/** A number that changes when the file does. It throws if there is no such file. */
export function sourceVersion(file: string): number {
  return fs.statSync(file).mtimeMs;
}

export function sourceText(file: string): string {
  return fs.readFileSync(file, 'utf8');
}

export interface UnreadFile {
  size: number;
  /** With its dot, in lower case. */
  ending: string;
  read(): Uint8Array;
}

/** The regular file that a `file:` URL names. */
export function fileAt(url: URL): UnreadFile {
  const path = fileURLToPath(url);
  const stats = fs.statSync(path);
  // A pipe or a device may never end.
  if (!stats.isFile()) throw new Error(`${path} is not a regular file`);
  return { size: stats.size, ending: extname(path).toLowerCase(), read: () => fs.readFileSync(path) };
}
