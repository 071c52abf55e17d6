// What the rest of the code may ask of our runner. The class is in runner.ts.
import type { MochaModule, RunOptions } from '../mocha/host';
import type { Runnable } from '../mocha/runnable';
import type { Call, CallHost } from './call';
import type { Routine } from './routine';

/** The suite whose hook has failed, if one has. The rest of that suite is left out. */
export type FailedSuite = Mocha.Suite | undefined;

export interface OwnMembers extends CallHost {
  readonly mocha: MochaModule;
  readonly options: RunOptions;
  /** The call that is running, or that ran last. */
  readonly call: Call | undefined;
  /** The runner also emits `abort` when it is aborted. */
  readonly isAborted: boolean;
  /** Set by `interrupt`. */
  readonly interruption: Error | undefined;
  /** Whether all that is left are the root's `after` hooks and its cleanups. */
  readonly isPastTests: boolean;
  readonly cleanupsLeft: number;
  /** The runner's listeners on the process. */
  readonly uncaught: (error: unknown) => void;
  readonly unhandled: (reason: unknown, promise: Promise<unknown>) => void;

  /** Runs a suite with all that is in it. */
  walk(suite: Mocha.Suite): Routine<FailedSuite>;
  /** Sets a suite up, calls `runContents` if that has worked, and tears the suite down. */
  visit(suite: Mocha.Suite, runContents: () => Routine<FailedSuite>): Routine<FailedSuite>;
  /** Runs some of the open suite's own tests, each with its hooks and retries. */
  runSome(suite: Mocha.Suite, tests: Mocha.Test[]): Routine<FailedSuite>;

  /** Whether `--grep` keeps a test. */
  matches(test: Mocha.Test): boolean;
  /** Whether a suite, or one in it, has a test that is neither skipped nor filtered out. */
  hasTestsToRun(suite: Mocha.Suite): boolean;

  fail(runnable: Runnable, error: unknown, evenIfPending?: boolean): void;
  /** Reports the failures of `onFailure` handlers so far. They come after the failure that they were handling. */
  reportHandlerFailures(): void;
  /** Whether `--fail-hook-affected-tests` is in force. */
  readonly failsAffectedTests: boolean;
  failTestsBehind(hook: Mocha.Hook, kind: string, error: Error): void;
  failAffectedTests(suite: Pick<Mocha.Suite, 'tests' | 'suites'>, error: Error, hookTitle: string): void;

  /** Fails what is running. Nothing more is set up or tested, and all that has been set up is torn down. */
  interrupt(error: Error): void;
  /** Tells the reporters of something that has happened in a worker. */
  replay(event: string, ...args: unknown[]): void;
}

export type Runner = Mocha.Runner & OwnMembers;
