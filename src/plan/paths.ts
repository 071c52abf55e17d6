import { realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { workingDirectory } from '../../steps/platform';

const realpath = realpathSync.native;

/** The absolute path of a file, with no symbolic link in it. A file that is missing keeps its own. */
export function realPath(file: string): string {
  const path = resolve(workingDirectory(), file);
  try {
    return realpath(path);
  } catch {
    return path;
  }
}

/** A file's name as it is on every machine. */
export function portablePath(file: string, from = workingDirectory()): string {
  return relative(from, resolve(workingDirectory(), file)).replaceAll(sep, '/').normalize();
}
