// Which file a snapshot has. This is a part of the stored format, version 1, and must never change.
import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';

export const FOLDER = '__snapshots__';
/** A folder that ended as its spec does could be taken for one. */
export const FOLDER_ENDING = '-snapshots';
export const ENDINGS = ['.txt', '.snap', '.png'] as const;
export type Ending = (typeof ENDINGS)[number];

/** Other files in the folder are not ours to delete. */
export const SNAPSHOT_FILE = /^[a-z\d-]+\.[\da-f]{12}\.(txt|snap|png)$/;

export interface SnapshotId {
  /** The spec or feature. */
  file: string;
  /** Those of the test or suite, from the outermost in. A name is a title, or for a row, its values. */
  names: string[];
  /** How many tests or suites before it in the file have the same names. */
  twin: number;
  project: string | undefined;
  /** Its name, or its number among those with no name, from 1. */
  key: string | number;
}

export function folderOf(file: string): string {
  return join(dirname(file), FOLDER, basename(file).normalize() + FOLDER_ENDING);
}

/** The words are for people, in lower-case ASCII that any file system takes. The digest alone tells snapshots apart. */
export function pathOf({ file, names, twin, project, key }: SnapshotId, ending: Ending): string {
  const identity = JSON.stringify([names, twin, project ?? null, key]).normalize();
  const digest = createHash('sha256').update(identity).digest('hex').slice(0, 12);
  const words = [
    slugOf(names.at(-1) ?? '', 50) || 'test',
    slugOf(project ?? '', 15),
    slugOf(String(key), 25) || '0',
  ];
  return join(folderOf(file), `${words.filter(Boolean).join('-')}.${digest}${ending}`);
}

function slugOf(text: string, length: number): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join('-').slice(0, length).replace(/-$/, '');
}
