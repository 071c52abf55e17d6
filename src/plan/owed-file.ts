// Keeps what is owed from one run to the next.
import { dirname, join } from 'node:path';
import { fieldOf } from '../../steps/errors';
import { fs, isDiskMocked, makeFolder, workingDirectory } from '../../steps/platform';
import { projectFolder } from '../settings/settings';
import { digestOf, hashOf } from './hash';
import { NOTHING_OWED, oweEverything, type Owed } from './owed';

const VERSION = 2;

/** Whose failures a file holds. */
export interface Debtor {
  /** `failures` for `fredastaire test`, or the name of another command. */
  command: string;
  /** Tells the configuration from the project's others. */
  configuration: string[];
}

/** Projects may share one node_modules, through a link. */
export function cacheFile(name: string): string {
  const project = projectFolder() ?? workingDirectory();
  return join(project, 'node_modules/.cache/fredastaire', `${name}-${hashOf(project).toString(36)}.json`);
}

/** Each configuration has a file of its own, so that runs of several can go on at once. */
export function owedFile({ command, configuration }: Debtor): string {
  return cacheFile(command).replace(/json$/, `${digestOf(JSON.stringify(configuration))}.json`);
}

/** Release 0.1 keeps the failures of all configurations in this one file. Any of them may be this configuration's. */
function commonFileOf(file: string): string {
  return file.replace(/\w+\.json$/, 'json');
}

/** A file that is damaged, or from another release, may have held any failure. So it owes everything. */
export function readOwed(file: string): Owed {
  const owed = readOwn(file);
  return timeOf(commonFileOf(file)) > timeOf(file) ? oweEverything(owed) : owed;
}

function readOwn(file: string): Owed {
  try {
    const { version, digest, owed } = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, unknown>;
    if (version === VERSION && digest === digestOf(JSON.stringify(owed))) return owed as Owed;
  } catch (error) {
    if (fieldOf(error, 'code') === 'ENOENT' && !isDiskMocked()) return NOTHING_OWED;
  }
  return oweEverything(NOTHING_OWED);
}

function timeOf(file: string): number {
  try {
    return fs.statSync(file).mtimeMs;
  } catch {
    return -Infinity;
  }
}

/** Writes it whole or not at all, since another run may be reading. Throws if it cannot. */
export function writeOwed(file: string, owed: Owed): void {
  const isEmpty = Object.keys(owed.files).length === 0 && !owed.everythingBut;
  if (isEmpty && !fs.existsSync(commonFileOf(file))) return fs.rmSync(file, { force: true });
  const draft = `${file}.${process.pid}.tmp`;
  makeFolder(dirname(file));
  fs.writeFileSync(draft, JSON.stringify({ version: VERSION, digest: digestOf(JSON.stringify(owed)), owed }));
  fs.renameSync(draft, file);
}
