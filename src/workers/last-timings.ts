// How long each test took the last time that workers ran it. It only decides the order, so any fault here is ignored.
import { dirname } from 'node:path';
import { fs, makeFolder } from '../../steps/platform';
import { cacheFile } from '../plan/rerun-file';
import type { Timings } from '../plan/units';

/** Beyond this many, the tests that have not run for longest are forgotten. */
const MOST_OTHERS = 100_000;

export function readLastTimings(): Timings {
  try {
    const entries = Object.entries(JSON.parse(fs.readFileSync(cacheFile('timings'), 'utf8')) as object);
    return new Map(entries.filter((entry): entry is [string, number] => Number.isFinite(entry[1])));
  } catch {
    return new Map();
  }
}

export function writeLastTimings(earlier: Timings, latest: Timings): void {
  const others = [...earlier].filter(([id]) => !latest.has(id)).slice(-MOST_OTHERS);
  const file = cacheFile('timings');
  try {
    makeFolder(dirname(file));
    fs.writeFileSync(file, JSON.stringify(Object.fromEntries([...others, ...latest])));
  } catch {
    // As above.
  }
}
