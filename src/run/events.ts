// The stream of events. All that follows a run reads it, and so cannot tell where a test ran. Every event is plain data
// that JSON can carry. It reaches the main process directly, through a worker's pipe, or through Mocha's `--parallel`.
import type { Envelope } from '@cucumber/messages' with { 'resolution-mode': 'import' };
import type { Signal } from '../../steps/running/signals';
import type { Warning } from '../../steps/warnings';
import type { Note } from '../mocha/runnable';
import type { HookKind } from '../mocha/suite';
import type { DefinitionRecord, RecordPart, StepRecord, TestRecord } from '../record/types';
import type { Address } from './addresses';
import type { ErrorData } from './error-data';

// ---- From where the tests run. These name suites and tests by address, so they are read where the plan is.

export interface TestEvent {
  type: 'test begin' | 'test end';
  test: Address;
  /** 0 for the first attempt. */
  retry: number;
}

export interface TestResult {
  type: 'test result';
  test: Address;
  retry: number;
  /** `retried` is a failure that gets another attempt. A test that has passed may still fail, as by a second `done()`. */
  outcome: 'passed' | 'failed' | 'skipped' | 'retried';
  details: Details;
  error?: ErrorData;
}

export interface HookEvent {
  type: 'hook begin' | 'hook end' | 'hook failure';
  suite: Address;
  /** Unset for a hook that is in none of the suite's lists, such as a cleanup. */
  position?: [HookKind, number];
  title: string;
  /** The test that it ran for. */
  test?: Address;
  /** It only carries an error that belongs to no hook or test, such as an unhandled rejection. */
  isStray?: boolean;
  /** It stands for the setup of a suite, in which a worker has died. */
  isLostSetUp?: boolean;
  details?: Details;
  error?: ErrorData;
}

/** What running has changed on a hook or test. */
export interface Details {
  duration?: number;
  title?: string;
  slow?: number;
  note?: Note;
  /** What tests leave on themselves for reporters such as mochawesome. */
  extras?: Record<string, unknown>;
}

/** The attempts and steps that have been recorded since the last such event. It comes only if a report is asked for. */
export interface Recorded {
  type: 'recorded';
  suites: {
    suite: Address;
    before: StepRecord[];
    after: StepRecord[];
    /** One with no address is a failure outside any test. */
    tests: { test?: Address; record: TestRecord }[];
  }[];
  /** Those that its steps use, by the indexes that the steps give. */
  definitions: Record<number, DefinitionRecord>;
  /** It is of a suite's setup or teardown that another worker has recorded already, and it has no new failure. */
  isRepeat?: boolean;
}

// ---- From where the plan is, as the run ends there. Under Mocha's `--parallel` that is once for each file.

/** How the results compare with the plan. */
export interface Tally {
  type: 'tally';
  planned: number;
  leftOutByTags: number;
  notRun: number;
  /** The title of the first test that never ran, and whether it was declared during the run. */
  firstNotRun: { title: string; isLate: boolean } | undefined;
  /** What is wrong with the selection, such as a line that has no test. */
  problems: string[];
}

/** What `--failed` needs to know. */
export interface RerunStates {
  type: 'rerun states';
  /** The real paths of the files that were to load. */
  files: string[];
  /** All the declared tests. Unset if nothing had failed before, and nothing has now. */
  tests: RerunState[] | undefined;
  /** For each failure that belongs to some tests, its place and its title. */
  failures: string[];
}

export interface RerunState {
  id: string;
  file: string;
  loadedBy: string;
  titles: string[];
  tags: string[];
  /** `cleared` has passed, or was skipped on purpose. `failing` has failed, or was selected and never ran. */
  state: 'cleared' | 'failing' | 'left out';
}

/** The record of the plan's tests, with those that never ran. */
export interface RecordEvent {
  type: 'record';
  /** Under Mocha's `--parallel`, the spec that it is of. */
  file: string | undefined;
  part: RecordPart;
}

// ---- From anywhere.

export type Notice =
  /** It fails the run, and is no failure of a hook or test. */
  | { type: 'problem'; text: string }
  | { type: 'warnings'; warnings: Warning[] }
  /** A test has passed only on a retry. It comes only under `forbidFlaky`. */
  | { type: 'flaky'; title: string }
  /** Values in a worker's environment, which the main process must mask too. */
  | { type: 'secrets'; secrets: string[] }
  /** A test has compared a value with the snapshot at this absolute path, or has written it. */
  | { type: 'snapshot'; path: string; isWritten: boolean }
  /** In a watch: code has called a step. `by` is unset for setup that the tests of several files may share. */
  | { type: 'dependency'; on: 'step'; text: string; by: Address | undefined }
  /** In a watch: code has used modules that no import names, as by starting a program. */
  | { type: 'dependency'; on: 'any module' }
  /** A worker has been interrupted. */
  | { type: 'signal'; signal: Signal }
  /** For the formatters of `fredastaire cucumber`. */
  | { type: 'messages'; envelopes: Envelope[] };

export type RunEvent =
  TestEvent | TestResult | HookEvent | Recorded | Tally | RerunStates | RecordEvent | Notice;

type EventType = RunEvent['type'];
type Listener<Type extends EventType> = (event: RunEvent & { type: Type }) => void;

export class EventStream {
  private readonly listeners = new Map<EventType, Listener<EventType>[]>();

  on<Type extends EventType>(types: Type | readonly Type[], listener: Listener<Type>): void {
    for (const type of [types].flat() as Type[]) {
      this.listeners.set(type, [...(this.listeners.get(type) ?? []), listener as Listener<EventType>]);
    }
  }

  /** An event that nobody reads need not be made. */
  isHeard(type: EventType): boolean {
    return this.listeners.has(type);
  }

  emit(event: RunEvent): void {
    for (const listener of this.listeners.get(event.type) ?? []) listener(event);
  }
}
