// How work is dealt, to workers and to shards with timings.
import { isLock } from '../text/own-tags';
import { suitesAround, type PlannedSuite, type PlannedTest } from './types';

/** Tests that must run in one process, in their order. */
export interface Unit {
  tests: PlannedTest[];
  /** The innermost suite that it shares with other units. */
  home: PlannedSuite | undefined;
  /** No two units with the same lock run at once. */
  locks: string[];
  /** Whether no other unit may run beside it. */
  isExclusive: boolean;
}

/** In milliseconds, by the id of each test. */
export type Timings = ReadonlyMap<string, number>;

/** Where the tests that are directly in a suite go. */
interface Placing {
  /** What they have in common with the rest of their unit. Undefined if each is a unit of its own. */
  key: unknown;
  home: PlannedSuite | undefined;
  /** Whether nothing inside may be split off. */
  isSerial: boolean;
}

/** The units, in the order of their first tests. */
export function unitsOf(tests: readonly PlannedTest[]): Unit[] {
  const placings = new Map<PlannedSuite, Placing>();
  const placingOf = (suite: PlannedSuite): Placing => {
    const placing = placings.get(suite) ?? place(suite, suite.parent && placingOf(suite.parent));
    placings.set(suite, placing);
    return placing;
  };
  const units = new Map<unknown, Unit>();
  for (const test of tests) {
    const { suite } = test;
    const placing = suite ? placingOf(suite) : { key: test.file, home: undefined };
    // The tag is then on the test itself, as on an outline whose rows must run in their order.
    const shared = placing.key ?? (test.tags.includes('@serial') ? placing : test);
    // Each project has its own suites, but not its own files.
    const key = typeof shared === 'string' ? `${test.project}\n${shared}` : shared;
    const unit = units.get(key) ?? { tests: [], home: placing.home, locks: [], isExclusive: false };
    units.set(key, unit);
    unit.tests.push(test);
    for (const tag of test.tags) {
      if (tag === '@exclusive') unit.isExclusive = true;
      else if (isLock(tag) && !unit.locks.includes(tag)) unit.locks.push(tag);
    }
  }
  return [...units.values()];
}

function place(suite: PlannedSuite, outer: Placing | undefined): Placing {
  if (outer?.isSerial) return outer;
  const isParallel = suite.ownTags.includes('@parallel');
  const isInSplit = outer !== undefined && outer.key === undefined;
  const whole: Placing = { key: suite, home: suite.parent, isSerial: false };
  // A suite's hooks must hold its lock too, and its units could not overlap anyway.
  const isLocked = suite.hasSetup && suitesAround({ suite }).some(({ ownTags }) => ownTags.some(isLock));
  const wouldSplit = isParallel || (suite.isIsolated && (!outer || (isInSplit && suite.parent?.isIsolated)));
  if (suite.ownTags.includes('@serial') || (wouldSplit && (suite.bails || isLocked))) {
    return { ...(outer && !isInSplit ? outer : whole), isSerial: true };
  }
  if (wouldSplit) return { key: undefined, home: suite, isSerial: false };
  if (isInSplit) return whole;
  return outer ?? { key: suite.file, home: undefined, isSerial: false };
}

/** The expected time of each unit. A test with no timing counts as the average of those that have one. */
export function durationsOf(units: readonly Unit[], timings: Timings): Map<Unit, number> {
  const known = units.flatMap(({ tests }) => tests.flatMap(({ id }) => timings.get(id) ?? []));
  // Whole milliseconds add up exactly, in whatever order the files were listed.
  const whole = (time: number): number => Math.max(1, Math.round(time));
  const average = known.reduce((sum, time) => sum + whole(time), 0) / (known.length || 1);
  const durationOf = ({ tests }: Unit): number =>
    tests.reduce((sum, { id }) => sum + whole(timings.get(id) ?? average), 0);
  return new Map(units.map((unit) => [unit, durationOf(unit)]));
}

/** The longest first. The units of one lock run one after another, so each counts as long as all of them together. */
export function longestFirst(units: readonly Unit[], timings: Timings): Unit[] {
  const durations = durationsOf(units, timings);
  const chains = new Map<string, number>();
  for (const [{ locks }, time] of durations) {
    for (const lock of locks) chains.set(lock, (chains.get(lock) ?? 0) + time);
  }
  const weighed = [...durations].map(([unit, time]) => {
    return { unit, time, chain: Math.max(time, ...unit.locks.map((lock) => chains.get(lock) ?? 0)) };
  });
  return weighed.sort((a, b) => b.chain - a.chain || b.time - a.time).map(({ unit }) => unit);
}
