// Reads a user's glob in the same way on every system.
import { posix, sep, win32, type PlatformPath } from 'node:path';

export interface RootedGlob {
  /** Absolute. The folders that the glob starts with lead to it. */
  folder: string;
  /** The rest of the glob, with forward slashes. */
  pattern: string;
}

const THIS_SYSTEM = sep === '/' ? posix : win32;

/** Folders whose names have no character that a glob gives a meaning to. */
const PLAIN_FOLDERS = /^(?:[^*?[\]{}()!|\\/]*\/(?!$))*/;

/**
 * Parts a glob into a folder and a pattern inside it. The glob library is then spared `..`, drives and network shares,
 * which it cannot follow on Windows.
 */
export function rootGlob(glob: string, from: string, system: PlatformPath = THIS_SYSTEM): RootedGlob {
  const text = system.sep === '\\' ? withForwardSlashes(glob) : glob;
  // A backslash that is left is an escape, and starts no root.
  const { root } = system.parse(text.replaceAll('\\', '_'));
  const rest = posix.normalize(text.slice(root.length));
  const folders = PLAIN_FOLDERS.exec(rest)?.[0] ?? '';
  const pattern = rest.slice(folders.length);
  // Only at the start of the whole glob does `!` negate it.
  const isNamedWithMark = pattern !== text && /^!(?!\()/.test(pattern);
  return { folder: system.resolve(from, root, folders), pattern: isNamedWithMark ? `\\${pattern}` : pattern };
}

/**
 * On Windows a backslash parts folders, as in `app\[id]\*.js`. But a glob that is written for every system escapes
 * brackets with it, as in `app/\[id\]/*.js`. The closing bracket tells the two apart.
 */
function withForwardSlashes(glob: string): string {
  return glob.replace(/\\[)\]}]/.test(glob) ? /\\(?![()[\]{}])/g : /\\/g, '/');
}
