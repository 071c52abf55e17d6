import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { realPath } from '../plan/paths';

/**
 * The files in a folder, at any depth, in the order of their names. A link to a folder is followed, and each folder is
 * read once, so a loop of links ends. There are none for a path that is no folder.
 *
 * @param takes chooses files and folders by their names
 */
export function filesUnder(folder: string, takes: (name: string) => boolean = () => true): string[] {
  const seen = new Set<string>();
  const visit = (path: string): string[] => {
    const real = realPath(path);
    if (seen.has(real)) return [];
    seen.add(real);
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => takes(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const inner = join(path, entry.name);
        return entry.isDirectory() || (entry.isSymbolicLink() && isFolder(inner)) ? visit(inner) : [inner];
      });
  };
  return isFolder(folder) ? visit(folder) : [];
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
