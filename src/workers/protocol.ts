// What passes between the main process and a worker, as lines of JSON. Both have loaded the same files, so a suite or
// test is named by its address: its position among those that were declared. See `addresses.ts`.
import type { Signal } from '../../steps/running/signals';
import type { Warning } from '../../steps/warnings';
import type { Note } from '../mocha/runnable';
import type { HookKind } from '../mocha/runner';
import type { PlainError } from './errors';

/** The file descriptors of a worker. The second is high, so that no file of a mocked disk has that number. */
export const CHANNEL_FD = 3;
export const STATUS_FD = 63;

export interface Job {
  /** For each unit: its tests, the suite that may stay open after it, and how often it has ended a worker. */
  units: { tests: number[]; home: number; retry?: number }[];
  /** The suites that no worker has set up yet. Only the first worker keeps the tests that their hooks declare. */
  firstIn: number[];
}

export type ToWorker =
  | {
      is: 'plan';
      digest: string;
      variables: Record<string, string | null>;
      tests: number[];
      skipped: number[];
    }
  | ({ is: 'job' } & Job)
  | { is: 'ping' }
  /** No more jobs will come. */
  | { is: 'end' }
  /** As `end`, and the job stops after its running test. */
  | { is: 'bail' }
  | { is: 'signal'; signal: Signal };

/** What a worker is at. All that it reports belongs to its latest stage. */
export type Stage =
  { is: 'stage'; of: 'setup' | 'test' | 'teardown'; at: number } | { is: 'stage'; of: 'nothing' };

export interface TestEvent {
  is: 'test';
  event: 'test' | 'pass' | 'fail' | 'pending' | 'retry' | 'test end' | 'update';
  at: number;
  retry?: number;
  fields?: Fields;
  error?: PlainError;
}

export interface HookEvent {
  is: 'hook';
  event: 'hook' | 'hook end' | 'fail';
  /** The address of its suite. */
  at: number;
  /** Unset for a hook that is in none of the suite's lists, such as a cleanup. */
  position?: [HookKind, number];
  title: string;
  /** The address of the test that it ran for. */
  served?: number;
  isStray?: boolean;
  /** It stands for the setup of a suite, in which its worker has died. */
  isLostSetUp?: boolean;
  fields?: Fields;
  error?: PlainError;
}

/** What running has changed on a hook or test. */
export interface Fields {
  duration?: number;
  title?: string;
  slow?: number;
  note?: Note;
  /** What tests leave there for reporters such as mochawesome. */
  extras?: Record<string, unknown>;
}

/** What the main process shows its reporter, in the order of declaration. */
export type Report =
  | TestEvent
  | HookEvent
  | { is: 'output'; stream: 'stdout' | 'stderr'; text: string; isBase64?: boolean }
  /** The stacks of this stage's errors so far, if cleanups have added to them. */
  | { is: 'stacks'; stacks: (string | undefined)[] }
  /** By the name of each observer. */
  | { is: 'pieces'; data: Record<string, unknown> }
  /** A hook has failed, so Mocha leaves out the rest of this suite. */
  | { is: 'cut'; at: number }
  /** For Mocha's `--fail-hook-affected-tests`. */
  | { is: 'affected'; at: number; isDeep: boolean; title: string; error: PlainError };

export interface Declaration {
  is: 'declared';
  kind: 'suite' | 'test';
  at: number;
  parent: number;
  title: string;
  isPending: boolean;
  /** The suite that was running. */
  by: number;
  /** For a test: whether it has joined the running unit. If not, Mocha would never get to it. */
  willRun: boolean;
}

/** The latest of a worker's steps, hooks or tests to begin. */
export interface Status {
  /** Goes up with each. */
  count: number;
  /** Milliseconds to its timeout. Null if it has none. */
  timeLeft: number | null;
  /** The name of the hook. Unset in a test's own code. */
  hook?: string;
  step?: string;
  /** In a scenario, the position of the step among the scenario's own. */
  position?: number;
}

export type FromWorker =
  | Stage
  | Report
  | Declaration
  | { is: 'ready' }
  /** In place of `ready`: a line for each of its tests. */
  | { is: 'different'; tests: string[] }
  /** It has declared as skipped a test that the main process has not. */
  | { is: 'skips'; at: number }
  | { is: 'left'; at: number }
  | { is: 'unit done'; duration: number }
  /** It has not begun the units that are not done. */
  | { is: 'job done' }
  | { is: 'pong' }
  /** New ones in its environment, for the main process to mask. */
  | { is: 'secrets'; secrets: string[] }
  | { is: 'status'; status: Status }
  | { is: 'warnings'; warnings: Warning[] }
  /** The process is ending by itself, in the middle of its work. */
  | { is: 'exiting'; code: number; isDrained: boolean }
  | { is: 'finished'; problems: string[]; signal: Signal | undefined };
