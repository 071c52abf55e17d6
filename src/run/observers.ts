// The way in for whatever follows a run, such as the plan, the record and the last failures. An observer turns what
// happens in its own process into events. A follower reads the events in the main process, and has a say at the end.
import type { Frame } from '../../steps/running/frame';
import type { Signal } from '../../steps/running/signals';
import type { Attachment } from '../../steps/running/subject';
import type { Warning } from '../../steps/warnings';
import type { Runnable } from '../mocha/runnable';
import type { Addresses } from './addresses';
import type { Call } from './call';
import type { EventStream } from './events';
import type { Runner } from './runner-interface';

/** What a process does in its run. A serial run does all three. */
export interface Role {
  readonly runsTests: boolean;
  /** False in a worker of the setting `workers`, which is dealt its tests. */
  readonly ownsPlan: boolean;
  /** Whether the run ends here, with its reports and its exit code. */
  readonly isMain: boolean;
}

/** One run, in one process. */
export interface RunContext {
  /** Undefined if the process is ending while the files load. */
  readonly mocha: Mocha | undefined;
  readonly role: Role;
  readonly events: EventStream;
  readonly addresses: Addresses;
  observe(observer: Observer): void;
  /** Outside the main process, a follower is never called. */
  follow(follower: Follower): void;
}

const RESULT_EVENTS = ['test', 'pass', 'fail', 'pending', 'retry', 'test end', 'hook', 'hook end'] as const;
const resultEvents = new Set<string>(RESULT_EVENTS);

/** Mocha's names for what happens to a hook or test. */
export type ResultEvent = (typeof RESULT_EVENTS)[number];

export function isResultEvent(event: string): event is ResultEvent {
  return resultEvents.has(event);
}

export interface Observer {
  /** Before the runner starts. It never comes if the files fail to load, or if the global setup fails. */
  start?(runner: Runner): void;
  /** A hook or test that is passed over, or whose steps are undefined, has no call. */
  callStarted?(call: Call): void;
  /** `error` is as it will be reported: explained, and none for a known failure. Failure handlers follow. */
  callEnded?(call: Call, error: Error | undefined): void;
  /** A step, or one target of `across`. Its `parent` may be a frame in between, which no observer hears of. */
  stepStarted?(frame: Frame): void;
  /** A step that failed has its `error` set, to what it threw. One that timed out ends after its call, or never. */
  stepEnded?(frame: Frame): void;
  /** `frame` is the code that attached it. */
  attached?(attachment: Attachment, frame: Frame): void;
  /**
   * It comes before any reporter hears of it, and the error still has its values as they were thrown. A main process
   * with workers gets only its own failures, such as that of a test whose worker has died.
   */
  result?(event: ResultEvent, runnable: Runnable, error: Error | undefined): void;
  /** In a worker, after each test, setup and teardown: emit what has been gathered, so that a crash cannot lose it. */
  flush?(): void;
  /** The run is over in this process, so emit the rest. `incomplete` says why it stopped early, if it did. */
  close?(incomplete: string | undefined): void;
  /** Whether it gathers something that must be written even after a signal. The process then listens for signals. */
  readonly writes?: boolean;
}

export interface Follower {
  /** Asked before `finish`, if the run is complete. A text is printed, and fails the run. */
  problem?(): string | undefined;
  /** Called once, whatever ends the run. That may be the process's exit, so it is synchronous. A throw fails the run. */
  finish?(ending: Ending): void;
}

export interface Ending {
  /** Whether the exit code is other than 0. */
  failed: boolean;
  /** How many failures of hooks and tests Mocha has counted. */
  failures: number;
  /** Why the run stopped early, if it did. */
  incomplete: string | undefined;
  /** What fails the run, beside its hooks and tests. */
  problems: string[];
  warnings: Warning[];
  signal: Signal | undefined;
}

const listeners = new WeakMap<Mocha.Suite, ((run: RunContext) => void)[]>();

/** Has `listener` called as each run of a root suite begins. */
export function onRun(root: Mocha.Suite, listener: (run: RunContext) => void): void {
  listeners.set(root, [...(listeners.get(root) ?? []), listener]);
}

export function announceRun(root: Mocha.Suite, run: RunContext): void {
  for (const listener of listeners.get(root) ?? []) listener(run);
}
