// The units of a plan as the pool needs them, and the timings that put them in order.
import { dirname } from 'node:path';
import { fs, makeFolder } from '../../steps/platform';
import { projectOfSuite } from '../plan/projects';
import type { PlanReader } from '../plan/reader';
import { cacheFile } from '../plan/rerun-file';
import { suitesAround, type PlannedTest } from '../plan/types';
import { longestFirst, unitsOf, type Timings } from '../plan/units';
import type { Schedulable } from './scheduler';

export interface Work extends Schedulable {
  planned: PlannedTest[];
  tests: Mocha.Test[];
  /** The innermost suite that it shares with other units. */
  home: Mocha.Suite;
  setups: Mocha.Suite[];
  /** The position of its first test in a serial run. */
  position: number;
  /** What its worker's root stands for: the root, or in a run of several projects, the suite of its project. */
  root: Mocha.Suite;
  /** Which of the runs of `--repeat` it is, from 0. */
  repeat: number;
  /** How often its one test has ended a worker. */
  retry?: number;
}

/** @param timings undefined if the order of `tests` is to be kept */
export function workOf(
  reader: PlanReader,
  root: Mocha.Suite,
  tests: Mocha.Test[],
  timings: Timings | undefined,
): Work[] {
  const planned = tests.map((test) => reader.testOf(test));
  const positions = new Map(planned.map((test, at) => [test, at]));
  const units = unitsOf(planned);
  return (timings ? longestFirst(units, timings) : units).map(({ tests: own, home, locks, isExclusive }) => {
    const tests = own.map((test) => reader.sourceOf(test));
    let ownRoot = tests[0]?.parent ?? root;
    while (ownRoot.parent && !projectOfSuite(ownRoot)) ownRoot = ownRoot.parent;
    const setups = suitesAround({ suite: home })
      .filter(({ hasSetup }) => hasSetup)
      .map((suite) => reader.sourceOf(suite));
    return {
      planned: own,
      tests,
      root: ownRoot,
      home: home ? reader.sourceOf(home) : ownRoot,
      locks,
      isExclusive,
      setups: ownRoot === root ? setups : [ownRoot, ...setups],
      position: positions.get(own[0] as PlannedTest) ?? 0,
      repeat: 0,
    };
  });
}

// How long each test took the last time that workers ran it. It only decides the order, so any fault here is ignored.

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
