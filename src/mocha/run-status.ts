// What our reporter needs to know of a run, and Mocha's events do not tell it.

/** What one worker is doing. */
export interface Activity {
  /** The titles of its test, from the outermost suite in. */
  titles: string[];
  /** The line of the step that is running, such as `Given a probe`. */
  step: string | undefined;
}

export interface Progress {
  done: number;
  failed: number;
  total: number;
  /** By the number of each worker. An idle worker has no activity. */
  running: (Activity | undefined)[];
}

/** The outcome of `--repeat`. */
export interface Repeats {
  count: number;
  /** Each test or hook that has failed, with the number of the repeats in which it did. */
  failures: { titles: string[]; count: number }[];
}

export interface RunStatus {
  /** Set when the last repeat has ended. */
  repeats?: Repeats;
  /** Counts the planned tests that have no result. A reporter asks when the runner ends. */
  countNotRun?: () => number;
  /** Under Mocha's `--parallel`, nobody knows the tests of a file that has not run, as after `--bail`. */
  countFilesNotRun?: () => number;
  /** The id of a test in the plan. Unset in the main process of Mocha's `--parallel`. */
  idOf?: (test: Mocha.Test) => string | undefined;
  /** Set when workers run the tests. The runner's events then come late, in the order of declaration. */
  progress?: () => Progress;
}

// A reporter may come from another installed copy.
const STATUS = Symbol.for('fredastaire.status');

export function statusOf(runner: Mocha.Runner): RunStatus {
  const holder = runner as { [STATUS]?: RunStatus };
  holder[STATUS] ??= {};
  return holder[STATUS];
}
