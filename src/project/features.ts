import { join, relative } from 'node:path';
import { isFeatureFile } from '../gherkin/file-names';
import { realPath } from '../plan/paths';
import { projectFolder } from '../settings/settings';
import { filesUnder } from './folders';

/**
 * The features in a folder, at any depth, and none for any other spec. Mocha's `--recursive` would also run each
 * script that lies among them.
 */
export function featuresUnder(spec: string): string[] {
  return filesUnder(spec, (name) => !name.startsWith('.') && name !== 'node_modules').filter(isFeatureFile);
}

/**
 * For a run with no named file: one line if the folder `features` has features that are not among its files.
 *
 * @param isIgnored tells the features that are left out on purpose
 */
export function noteOnLeftOutFeatures(
  files: string[],
  isIgnored: (file: string) => boolean,
): string | undefined {
  const folder = relative('', join(projectFolder() ?? '', 'features'));
  const features = featuresUnder(folder);
  const covered = new Set(features.length > 0 ? files.map(realPath) : []);
  const [first, ...others] = features.filter((file) => !covered.has(realPath(file)) && !isIgnored(file));
  if (first === undefined) return undefined;
  const subject = others.length > 0 ? `${first} and ${others.length} more in ${folder} are` : `${first} is`;
  return `${subject} left out. Name the folder ${folder}, or add it to "spec" in Mocha's configuration.`;
}
