// Keeps the rerun list from one run to the next.
import { join } from 'node:path';
import { fieldOf } from '../../steps/errors';
import { fs, isDiskMocked, workingDirectory } from '../../steps/platform';
import { canonicalPath } from '../../steps/site';
import { replaceFile } from '../files/replace-file';
import { projectFolder } from '../settings/settings';
import { digestOf, hashOf } from './hash';
import { EMPTY_LIST, withEverything, type RerunList } from './rerun-list';

const VERSION = 3;

/** Whose failures a file holds. */
export interface RerunKey {
  /** `failures` for `fredastaire test`, or the name of another command. */
  command: string;
  /** Tells the configuration from the project's others. */
  configuration: string[];
}

/** Projects may share one node_modules, through a link. */
export function cacheFile(name: string): string {
  const project = canonicalPath(projectFolder() ?? workingDirectory());
  return join(project, 'node_modules/.cache/fredastaire', `${name}-${hashOf(project).toString(36)}.json`);
}

/** Each configuration has a file of its own, so that runs of several can go on at once. */
export function rerunFile({ command, configuration }: RerunKey): string {
  return cacheFile(command).replace(/json$/, `${digestOf(JSON.stringify(configuration))}.json`);
}

/** Release 0.1 keeps the failures of all configurations in this one file. Any of them may be this configuration's. */
function commonFileOf(file: string): string {
  return file.replace(/\w+\.json$/, 'json');
}

/** A file that is damaged, or from another release, may have held any failure. So everything is listed. */
export function readRerunList(file: string): RerunList {
  const rerunList = readOwn(file);
  return timeOf(commonFileOf(file)) > timeOf(file) ? withEverything(rerunList) : rerunList;
}

function readOwn(file: string): RerunList {
  try {
    const { version, digest, rerunList } = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<
      string,
      unknown
    >;
    if (version === VERSION && digest === digestOf(JSON.stringify(rerunList))) return rerunList as RerunList;
  } catch (error) {
    if (fieldOf(error, 'code') === 'ENOENT' && !isDiskMocked()) return EMPTY_LIST;
  }
  return withEverything(EMPTY_LIST);
}

function timeOf(file: string): number {
  try {
    return fs.statSync(file).mtimeMs;
  } catch {
    return -Infinity;
  }
}

/** Writes it whole or not at all, since another run may be reading. Throws if it cannot. */
export function writeRerunList(file: string, rerunList: RerunList): void {
  const isEmpty = Object.keys(rerunList.files).length === 0 && !rerunList.everythingBut;
  if (isEmpty && !fs.existsSync(commonFileOf(file))) return fs.rmSync(file, { force: true });
  replaceFile(
    file,
    JSON.stringify({ version: VERSION, digest: digestOf(JSON.stringify(rerunList)), rerunList }),
  );
}
