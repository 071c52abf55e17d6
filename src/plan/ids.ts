// The one notion of which test is which.
import { digestOf } from './hash';

const FILE_DIGITS = 8;

/**
 * Makes the ids of one plan. An id is a digest of a test's file, and then one of its names, from the outermost suite in. A name
 * is a title, or for a row of a table, its values.
 *
 * Tests with equal names are twins. Only their order tells them apart, so later ones get `-2`, `-3` and so on.
 */
export function idMaker(): (portableFile: string, names: string[]) => string {
  const counts = new Map<string, number>();
  return (portableFile, names) => {
    const digest = digestOf(portableFile).slice(0, FILE_DIGITS) + digestOf(JSON.stringify(names).normalize());
    const count = (counts.get(digest) ?? 0) + 1;
    counts.set(digest, count);
    return count === 1 ? digest : `${digest}-${count}`;
  };
}

/** What twins have in common. An edit may change their order, so `--failed` treats them as one test. */
export function sharedId(id: string): string {
  return id.replace(/-\d+$/, '');
}

/** What stays the same when a test moves to another file. */
export function idWithoutFile(id: string): string {
  return sharedId(id).slice(FILE_DIGITS);
}
