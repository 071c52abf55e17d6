import { realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { workingDirectory } from '../../steps/platform';
import { canonicalPath } from '../../steps/site';

const realpath = realpathSync.native;

/** The absolute path of a file, with no symbolic link in it. A file that is missing keeps its own. */
export function realPath(file: string): string {
  const path = resolve(workingDirectory(), file);
  try {
    return realpath(path);
  } catch {
    return canonicalPath(path);
  }
}

/** A file's name as it is on every machine. */
export function portablePath(file: string, from = workingDirectory()): string {
  const path = canonicalPath(resolve(workingDirectory(), file));
  return relative(canonicalPath(from), path).replaceAll(sep, '/').normalize();
}
