// A loaded project knows its files by their real paths, and an editor by the path that the user opened.
import { realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Empty for a document that is no file, such as a new one with no name. */
export function fileOf(uri: string): string {
  return uri.startsWith('file:') ? realPath(fileURLToPath(uri)) : '';
}

/** The file need not exist. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
