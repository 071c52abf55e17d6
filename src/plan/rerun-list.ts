// The rerun list: what `--failed` runs. A run lists every test that it is asked for, and then clears each one that
// passes or is skipped on purpose. These functions return a new list, and leave their arguments as they are.
import { parseTagExpression } from '../../steps/matching/tags';
import type { RerunState, RerunStates } from '../run/events';
import { groupBy } from '../text/group-by';
import { idWithoutFile, sharedId } from './ids';
import type { PlannedTest } from './types';

export interface RerunList {
  /** By the real path of each file. */
  files: Record<string, ListedInFile>;
  /** Set when nobody knows what has failed, as after a file has gone. Every file is then listed, but for these. */
  everythingBut?: string[];
}

export interface ListedInFile {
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
type FoundStates = Pick<RerunStates, 'files' | 'tests'>;

const ALL = (): boolean => true;

export const EMPTY_LIST: RerunList = { files: {} };

export function withEverything({ files }: RerunList): RerunList {
  return { files, everythingBut: [] };
}

/** Adds what a run is asked for, before it loads anything. */
export function withFiles(list: RerunList, files: readonly string[], filter: RunFilter): RerunList {
  const added = files.map((file): [string, ListedInFile] => {
    const { ids = [], filters = [] } = list.files[file] ?? {};
    // The earlier of two equal filters is kept as nobody's, so that repeated crashes do not pile up.
    const others = filters.map((each) => (isSameFilter(each, filter) ? { ...each, run: undefined } : each));
    return [file, { ids, filters: distinct([...others, filter]) }];
  });
  return { ...list, files: { ...list.files, ...Object.fromEntries(added) } };
}

/**
 * Turns "everything" into the files that a run is about to load.
 *
 * @param areAll whether those are all the files of the project
 */
export function spellOut(list: RerunList, files: readonly string[], areAll: boolean): RerunList {
  if (!list.everythingBut) return list;
  const known = new Set(list.everythingBut);
  const fresh = files.filter((file) => !known.has(file));
  return {
    files: withFiles(list, fresh, {}).files,
    everythingBut: areAll ? undefined : [...known, ...fresh],
  };
}

/** Tells whether a test is listed. `declared` are all the tests of the files that it will be asked about. */
export function listedFilter(list: RerunList, declared: readonly Test[]): (test: Test) => boolean {
  const ids = new Set(declared.map(({ id }) => id));
  const files = [...new Set(declared.flatMap(({ file, loadedBy }) => [file, loadedBy]))];
  const goneFrom = (file: string): string[] => list.files[file]?.ids.filter((id) => !ids.has(id)) ?? [];
  // A test that is gone may have been renamed, so any test of its file may be that one.
  const filters = new Map(
    files.map((file) => [file, goneFrom(file).length > 0 ? ALL : filterOfFile(list.files[file])]),
  );
  // It may also have moved. It seems to when the spec that declares it is listed in one run, and only imported in another.
  const moved = new Set(
    Object.keys(list.files)
      .filter((file) => filters.has(file))
      .flatMap(goneFrom)
      .map(idWithoutFile),
  );
  return (test) =>
    [test.file, test.loadedBy].some((file) => filters.get(file)?.(test)) || moved.has(idWithoutFile(test.id));
}

/** The files that have a test listed by its id, and now declare no test at all. That test may have moved anywhere. */
export function emptiedFiles(list: RerunList, states: readonly FoundStates[]): string[] {
  const { files, tests } = itemized(states);
  const inUse = new Set(tests.flatMap(({ file, loadedBy }) => [file, loadedBy]));
  return files.filter((file) => list.files[file]?.ids.length && !inUse.has(file));
}

/** After a run that has ended cleanly: of the files that it has loaded, only the ids of failing tests are left. */
export function settle(before: RerunList, run: string, states: readonly FoundStates[]): RerunList {
  let list = forgetRun(
    before,
    run,
    states.flatMap(({ files }) => files),
  );
  const { files: settled, tests } = itemized(states);
  if (emptiedFiles(list, states).length > 0) list = spellOut(withEverything(list), settled, false);
  const wasListed = listedFilter(list, tests);
  const isLeft = (test: RerunState): boolean =>
    test.state === 'failing' || (test.state === 'left out' && wasListed(test));
  // Twins are listed together. Each is noted, so that one which is renamed is missed.
  const leftIds = new Set(tests.filter(isLeft).map(({ id }) => sharedId(id)));
  const files = { ...list.files };
  for (const file of settled) delete files[file];
  for (const [file, left] of groupBy(
    tests.filter(({ id }) => leftIds.has(sharedId(id))),
    (test) => test.file,
  )) {
    files[file] = { ids: [...new Set(left.map(({ id }) => id))], filters: [] };
  }
  return { ...list, files };
}

/** The states that name their tests, as one. */
function itemized(states: readonly FoundStates[]): {
  files: string[];
  tests: NonNullable<FoundStates['tests']>;
} {
  return {
    files: states.flatMap(({ files, tests }) => (tests ? files : [])),
    tests: states.flatMap(({ tests }) => tests ?? []),
  };
}

/** Takes back what a run added for some files. */
export function forgetRun(list: RerunList, run: string, files: readonly string[]): RerunList {
  const left = { ...list.files };
  for (const file of files) {
    const { ids = [], filters = [] } = left[file] ?? {};
    const others = filters.filter((filter) => filter.run !== run);
    if (ids.length + others.length > 0) left[file] = { ids, filters: others };
    else delete left[file];
  }
  return { ...list, files: left };
}

/** All that is on either list. */
export function joinLists(first: RerunList, second: RerunList): RerunList {
  const files = { ...first.files };
  for (const [file, { ids, filters }] of Object.entries(second.files)) {
    const own = files[file] ?? { ids: [], filters: [] };
    files[file] = {
      ids: [...new Set([...own.ids, ...ids])],
      filters: distinct([...own.filters, ...filters]),
    };
  }
  return first.everythingBut || second.everythingBut ? withEverything({ files }) : { files };
}

function distinct(filters: readonly RunFilter[]): RunFilter[] {
  return [...new Map(filters.map((each) => [JSON.stringify(each), each])).values()];
}

function filterOfFile(list: ListedInFile | undefined): (test: Test) => boolean {
  // A twin that is added takes the id of the one after it, so all twins are listed if one is.
  const ids = new Set(list?.ids.map(sharedId));
  const filters = list?.filters.map(compile) ?? [];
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
