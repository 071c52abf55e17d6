// Keeps what is owed from one run to the next.
import { dirname, join } from 'node:path';
import { fieldOf } from '../../steps/errors';
import { fs, isDiskMocked, makeFolder, workingDirectory } from '../../steps/platform';
import { projectFolder } from '../settings/settings';
import { digestOf, hashOf } from './hash';
import { NOTHING_OWED, oweEverything, type Owed } from './owed';

const VERSION = 2;

/** Projects may share one node_modules, through a link. */
export function cacheFile(name: string): string {
  const project = projectFolder() ?? workingDirectory();
  return join(project, 'node_modules/.cache/fredastaire', `${name}-${hashOf(project).toString(36)}.json`);
}

/** A file that is damaged, or from another release, may have held any failure. So it owes everything. */
export function readOwed(file: string): Owed {
  try {
    const { version, digest, owed } = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, unknown>;
    if (version === VERSION && digest === digestOf(JSON.stringify(owed))) return owed as Owed;
  } catch (error) {
    if (fieldOf(error, 'code') === 'ENOENT' && !isDiskMocked()) return NOTHING_OWED;
  }
  return oweEverything(NOTHING_OWED);
}

/** Writes it whole or not at all, since another run may be reading. Throws if it cannot. */
export function writeOwed(file: string, owed: Owed): void {
  if (Object.keys(owed.files).length === 0 && !owed.everythingBut) return fs.rmSync(file, { force: true });
  const draft = `${file}.${process.pid}.tmp`;
  makeFolder(dirname(file));
  fs.writeFileSync(draft, JSON.stringify({ version: VERSION, digest: digestOf(JSON.stringify(owed)), owed }));
  fs.renameSync(draft, file);
}
