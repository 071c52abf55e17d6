import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isFeatureFile } from '../gherkin/file-names';

/**
 * The features in a folder, at any depth, and none for any other spec. Mocha's `--recursive` would also run each
 * script that lies among them.
 */
export function featuresUnder(spec: string): string[] {
  if (!isFolder(spec)) return [];
  return readdirSync(spec, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(spec, entry.name);
      // As in Mocha, a link to a folder is followed. The system refuses a loop of them.
      return isFeatureFile(path) && !isFolder(path) ? [path] : featuresUnder(path);
    });
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
