import { dirname, join } from 'node:path';
import { fs, makeFolder, workingDirectory } from '../../steps/platform';
import { projectFolder } from '../settings/settings';
import { hashOf } from './hash';

/** What has failed, and has not been run again since. */
export interface LastFailures {
  /** By absolute path, the keys of a file's tests. */
  files: Map<string, Set<string>>;
  /** Whether more may have failed: the last run did not finish, or failed outside any test. */
  partial: boolean;
}

const VERSION = 1;

/** What tells a test from the others in its file. Its line would not survive an edit. */
export function keyOf(test: Mocha.Test): string {
  return JSON.stringify(test.titlePath());
}

/** Projects may share one node_modules, through a link. */
export function cacheFile(): string {
  const project = projectFolder() ?? workingDirectory();
  return join(project, 'node_modules/.cache/fredastaire', `failures-${hashOf(project).toString(36)}.json`);
}

/** A cache that is missing or damaged holds no failure. */
export function readLastFailures(file = cacheFile()): LastFailures {
  try {
    const { version, files, partial } = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, unknown>;
    const entries = Object.entries(files as object);
    if (version === VERSION && typeof partial === 'boolean' && entries.every(hasKeys)) {
      return { files: new Map(entries.map(([path, keys]) => [path, new Set(keys)])), partial };
    }
  } catch {
    // As below.
  }
  return { files: new Map(), partial: false };
}

function hasKeys(entry: [string, unknown]): entry is [string, string[]] {
  const [, keys] = entry;
  return Array.isArray(keys) && keys.length > 0 && keys.every((key) => typeof key === 'string');
}

/** Throws if the cache cannot be written. */
export function writeLastFailures(file: string, { files, partial }: LastFailures): void {
  const entries = [...files]
    .filter(([, keys]) => keys.size > 0)
    .map(([path, keys]) => [path, [...keys]] as const);
  // Should writing fail, no record is safer than an old one.
  fs.rmSync(file, { force: true });
  if (entries.length === 0 && !partial) return;
  makeFolder(dirname(file));
  fs.writeFileSync(file, JSON.stringify({ version: VERSION, files: Object.fromEntries(entries), partial }));
}

/** For each recorded key, the tests of its file that it stands for: all of them, if none has that name any more. */
export function testsOfKeys(keys: Set<string>, tests: Mocha.Test[]): Map<string, Mocha.Test[]> {
  const byKey = new Map<string, Mocha.Test[]>();
  for (const test of tests) {
    const key = keyOf(test);
    const same = byKey.get(key);
    if (same) same.push(test);
    else byKey.set(key, [test]);
  }
  return new Map([...keys].map((key) => [key, byKey.get(key) ?? tests]));
}
