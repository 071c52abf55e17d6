import { join } from 'node:path';
import { fs, workingDirectory } from '../../steps/platform';

const ENDINGS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml'];

/** The name of cucumber-js's configuration file in a folder, if there is one. */
export function configurationFileIn(folder = workingDirectory()): string | undefined {
  return ENDINGS.map((ending) => `cucumber.${ending}`).find((name) => fs.existsSync(join(folder, name)));
}
