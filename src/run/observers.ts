// The way in for whatever follows a run: reports, the record of last failures.
import type { Frame } from '../../steps/running/frame';
import type { Attachment } from '../../steps/running/subject';
import type { Signal } from '../../steps/running/signals';
import type { Warning } from '../../steps/warnings';
import type { Runnable } from '../mocha/runnable';

/**
 * A serial run is one process. In any other, the main process runs no test. A worker of Mocha's `--parallel` makes a run
 * of each file, and a worker of the setting `workers` makes one run of all its units.
 */
export type Role = 'serial' | 'main' | 'worker';

/** What a hook or test is there for. */
export type Purpose =
  | 'beforeAll'
  | 'beforeEach'
  | 'beforeScenario'
  | 'test'
  | 'afterEach'
  | 'afterAll'
  | 'cleanup'
  | 'failure handler';

/** One call of a hook or test. It is the `root` of the frames of its steps. */
export interface ObservedCall extends Frame {
  readonly runnable: Runnable;
  readonly purpose: Purpose;
  /** The test whose attempt it is a part of. A retry is another object. */
  readonly test: Mocha.Test | undefined;
  readonly skipped: boolean;
}

export type Addressed = Mocha.Suite | Mocha.Test;

export interface PieceSource {
  worker: number;
  /** The main process's own suite or test for an address of that worker's. */
  at(address: number): Addressed;
  /** Whether it is of a setup or teardown that another worker has reported already, with no new failure. */
  isRepeat: boolean;
}

const replayed = new WeakSet<object>();

/** Marks an error that a worker has reported, and that the observers in that worker have therefore seen. */
export function markReplayed(error: Error): Error {
  replayed.add(error);
  return error;
}

export function isReplayed(error: unknown): boolean {
  return replayed.has(error as object);
}

export interface Ending {
  /** Whether the exit code is other than 0. */
  failed: boolean;
  /** How many Mocha has counted: those of hooks and tests, and that of a global setup or teardown. */
  failures: number;
  /** Why the run stopped early, if it did. */
  incomplete: string | undefined;
  /** What fails the run, beside its hooks and tests. */
  problems: string[];
  warnings: Warning[];
  signal: Signal | undefined;
}

/**
 * Follows one run in one process. Results come as the runner's own events. A failure that belongs to no running hook
 * or test, such as an unhandled rejection, comes there as a failed hook that had no call.
 */
export interface Observer<Data = unknown> {
  /** Before the runner starts. It never comes if the process ends while files load. */
  start?(runner: Mocha.Runner): void;
  /** A hook or test that is passed over, or whose steps are undefined, has no call. */
  callStarted?(call: ObservedCall): void;
  /** `error` is as it will be reported: explained, and none for a known failure. Failure handlers follow. */
  callEnded?(call: ObservedCall, error: Error | undefined): void;
  /** A step, or one target of `across`. `parent` may be a frame in between, that is not heard of. */
  stepStarted?(frame: Frame): void;
  /** A step that failed has its `error` set, to what it threw. One that timed out ends after its call, or never. */
  stepEnded?(frame: Frame): void;
  /** `frame` is the code that attached it. `saveAttachment` gives it a file. */
  attached?(attachment: Attachment, frame: Frame): void;
  /** In a worker of Mocha's `--parallel`, in place of `finish`: what the observer of the same name in the main process gets, through JSON. */
  handOver?(): Data;
  /** In the main process, after the events of that file. */
  receive?(data: Data): void;
  /** In a worker of the setting `workers`, after each test, setup and teardown: what is new, if anything, through JSON. */
  handOverPiece?(addressOf: (item: Addressed) => number): unknown;
  /** In the main process, right after the runner's events for that test, setup or teardown. */
  receivePiece?(piece: unknown, source: PieceSource): void;
  /** Asked before `finish`, if the run is complete. A text is printed, and fails the run. */
  problem?(): string | undefined;
  /** Called once, whatever ends the run, the process's exit too. So it is synchronous. A throw fails the run. */
  finish?(ending: Ending): void;
  /** Whether it has something to write after a signal, which the process must then listen for. */
  readonly writes?: boolean;
}

/** `mocha` is undefined for a runner that a program made itself, and when the process ends while files load. */
type MakeObserver = (role: Role, mocha: Mocha | undefined) => Observer | undefined;

const makers = new WeakMap<Mocha.Suite, Map<string, MakeObserver>>();

/** Has an observer made for each run of a root suite. */
export function observe(root: Mocha.Suite, name: string, make: MakeObserver): void {
  makers.set(root, new Map(makers.get(root)).set(name, make));
}

export function makeObservers(
  root: Mocha.Suite,
  role: Role,
  mocha: Mocha | undefined,
): Map<string, Observer> {
  const observers = new Map<string, Observer>();
  for (const [name, make] of makers.get(root) ?? []) {
    const observer = make(role, mocha);
    if (observer) observers.set(name, observer);
  }
  return observers;
}
