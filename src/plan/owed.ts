// What `--failed` runs. A run owes every test that it is asked for, and pays off each one that passes or is skipped on
// purpose. These functions return a new value, and leave their arguments as they are.
import { parseTagExpression } from '../../steps/matching/tags';
import type { RerunState, RerunStates } from '../run/events';
import { groupBy } from '../text/group-by';
import { idWithoutFile, sharedId } from './ids';
import type { PlannedTest } from './types';

export interface Owed {
  /** By the real path of each file. */
  files: Record<string, OwedInFile>;
  /** Set when nobody knows what is owed, as after a file has gone. Every file is then owed, but for these. */
  everythingBut?: string[];
}

export interface OwedInFile {
  ids: string[];
  /** From runs that have not come to a clean end. Their tests may never have been loaded, and so have no ids. */
  filters: RunFilter[];
}

/** The tests of a file that a run was asked for. With no tags and no pattern, that is all of them. */
export interface RunFilter {
  /** The id of that run. */
  run?: string;
  tags?: string;
  grep?: { source: string; flags: string; invert: boolean };
}

type Test = Pick<PlannedTest, 'id' | 'file' | 'loadedBy' | 'titles' | 'tags'>;

/** What one process found, for the files that it loaded. */
type Account = Pick<RerunStates, 'files' | 'tests'>;

const ALL = (): boolean => true;

export const NOTHING_OWED: Owed = { files: {} };

export function oweEverything({ files }: Owed): Owed {
  return { files, everythingBut: [] };
}

/** Adds what a run is asked for, before it loads anything. */
export function owe(owed: Owed, files: readonly string[], filter: RunFilter): Owed {
  const added = files.map((file): [string, OwedInFile] => {
    const { ids = [], filters = [] } = owed.files[file] ?? {};
    // The earlier of two equal filters is kept as nobody's, so that repeated crashes do not pile up.
    const others = filters.map((each) => (isSameFilter(each, filter) ? { ...each, run: undefined } : each));
    return [file, { ids, filters: distinct([...others, filter]) }];
  });
  return { ...owed, files: { ...owed.files, ...Object.fromEntries(added) } };
}

/**
 * Turns "everything" into the files that a run is about to load.
 *
 * @param areAll whether those are all the files of the project
 */
export function spellOut(owed: Owed, files: readonly string[], areAll: boolean): Owed {
  if (!owed.everythingBut) return owed;
  const known = new Set(owed.everythingBut);
  const fresh = files.filter((file) => !known.has(file));
  return { files: owe(owed, fresh, {}).files, everythingBut: areAll ? undefined : [...known, ...fresh] };
}

/** Tells whether a test is owed. `declared` are all the tests of the files that it will be asked about. */
export function owedFilter(owed: Owed, declared: readonly Test[]): (test: Test) => boolean {
  const ids = new Set(declared.map(({ id }) => id));
  const files = [...new Set(declared.flatMap(({ file, loadedBy }) => [file, loadedBy]))];
  const goneFrom = (file: string): string[] => owed.files[file]?.ids.filter((id) => !ids.has(id)) ?? [];
  // A test that is gone may have been renamed, so any test of its file may be that one.
  const filters = new Map(
    files.map((file) => [file, goneFrom(file).length > 0 ? ALL : filterOfFile(owed.files[file])]),
  );
  // It may also have moved. It seems to when the spec that declares it is listed in one run, and only imported in another.
  const moved = new Set(
    Object.keys(owed.files)
      .filter((file) => filters.has(file))
      .flatMap(goneFrom)
      .map(idWithoutFile),
  );
  return (test) =>
    [test.file, test.loadedBy].some((file) => filters.get(file)?.(test)) || moved.has(idWithoutFile(test.id));
}

/** The files that owe a test by its id, and now declare no test at all. That test may have moved anywhere. */
export function emptiedFiles(owed: Owed, accounts: readonly Account[]): string[] {
  const { files, tests } = itemized(accounts);
  const inUse = new Set(tests.flatMap(({ file, loadedBy }) => [file, loadedBy]));
  return files.filter((file) => owed.files[file]?.ids.length && !inUse.has(file));
}

/** After a run that has ended cleanly: of the files in its accounts, only the ids of unpaid tests are left. */
export function settle(before: Owed, run: string, accounts: readonly Account[]): Owed {
  let owed = forgetRun(
    before,
    run,
    accounts.flatMap(({ files }) => files),
  );
  const { files: settled, tests } = itemized(accounts);
  if (emptiedFiles(owed, accounts).length > 0) owed = spellOut(oweEverything(owed), settled, false);
  const wasOwed = owedFilter(owed, tests);
  const isUnpaid = (test: RerunState): boolean =>
    test.state === 'failing' || (test.state === 'left out' && wasOwed(test));
  // Twins are owed together. Each is noted, so that one which is renamed is missed.
  const unpaid = new Set(tests.filter(isUnpaid).map(({ id }) => sharedId(id)));
  const files = { ...owed.files };
  for (const file of settled) delete files[file];
  for (const [file, left] of groupBy(
    tests.filter(({ id }) => unpaid.has(sharedId(id))),
    (test) => test.file,
  )) {
    files[file] = { ids: [...new Set(left.map(({ id }) => id))], filters: [] };
  }
  return { ...owed, files };
}

/** The accounts that list their tests, as one. */
function itemized(accounts: readonly Account[]): { files: string[]; tests: NonNullable<Account['tests']> } {
  return {
    files: accounts.flatMap(({ files, tests }) => (tests ? files : [])),
    tests: accounts.flatMap(({ tests }) => tests ?? []),
  };
}

/** Takes back what a run added for some files. */
export function forgetRun(owed: Owed, run: string, files: readonly string[]): Owed {
  const left = { ...owed.files };
  for (const file of files) {
    const { ids = [], filters = [] } = left[file] ?? {};
    const others = filters.filter((filter) => filter.run !== run);
    if (ids.length + others.length > 0) left[file] = { ids, filters: others };
    else delete left[file];
  }
  return { ...owed, files: left };
}

/** All that either owes. */
export function joinOwed(first: Owed, second: Owed): Owed {
  const files = { ...first.files };
  for (const [file, { ids, filters }] of Object.entries(second.files)) {
    const own = files[file] ?? { ids: [], filters: [] };
    files[file] = {
      ids: [...new Set([...own.ids, ...ids])],
      filters: distinct([...own.filters, ...filters]),
    };
  }
  return first.everythingBut || second.everythingBut ? oweEverything({ files }) : { files };
}

function distinct(filters: readonly RunFilter[]): RunFilter[] {
  return [...new Map(filters.map((each) => [JSON.stringify(each), each])).values()];
}

function filterOfFile(owed: OwedInFile | undefined): (test: Test) => boolean {
  // A twin that is added takes the id of the one after it, so all twins are owed if one is.
  const ids = new Set(owed?.ids.map(sharedId));
  const filters = owed?.filters.map(compile) ?? [];
  return (test) => ids.has(sharedId(test.id)) || filters.some((holds) => holds(test));
}

function compile({ tags, grep }: RunFilter): (test: Test) => boolean {
  try {
    const hasTags = tags === undefined ? () => true : parseTagExpression(tags);
    const pattern = grep && new RegExp(grep.source, grep.flags);
    return (test) =>
      hasTags(test.tags) && (!pattern || test.titles.join(' ').search(pattern) >= 0 !== grep.invert);
  } catch {
    // The run failed on this very filter, so what it was meant to keep is not known.
    return ALL;
  }
}

function isSameFilter(a: RunFilter, b: RunFilter): boolean {
  return JSON.stringify([a.tags, a.grep]) === JSON.stringify([b.tags, b.grep]);
}
