// What passes between the main process and a worker: the events of the run, and these messages, as lines of JSON. Both processes
// load the same files, so they agree on the address of each suite and test.
import type { Readable, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import type { Project } from '../../steps/running/project';
import type { Location } from '../../steps/site';
import type { Signal } from '../../steps/running/signals';
import type { Attachment, Subject } from '../../steps/running/subject';
import type { StepUse } from '../../steps/use';
import type { LateSpec } from '../plan/types';
import type { Address } from '../run/addresses';
import type { ErrorData } from '../run/error-data';
import type { Details, HookEvent, Notice, Recorded, TestEvent, TestResult } from '../run/events';

/**
 * The file descriptors of a worker. Each pipe goes one way: on Windows, a blocking write would wait behind a read of the
 * same pipe. The number of the status file is high, so that no file of a mocked disk has it.
 */
export const TO_WORKER_FD = 3;
export const FROM_WORKER_FD = 4;
export const STATUS_FD = 63;

/** What has been declared by the files that load at the start, or by one spec that loads later. */
export interface Part {
  /** One for each suite or test directly under the root, with all that is in it. */
  digests: string[];
  /** That of the first of them. */
  firstAddress: Address;
  /** Those that are selected, in their order. */
  tests: Address[];
  skipped: Address[];
}

export type LatePart = Part & LateSpec;

export interface Plan {
  type: 'plan';
  loaded: Part;
  /** Whether a spec that loads later has a test that is not skipped. */
  hasLateTests: boolean;
  variables: Record<string, string | null>;
  /** The one project that the worker serves. */
  project: Project;
  /** That of its root. In the main process of a run of several projects, it is that of the project's suite. */
  rootAddress: Address;
  /** From here on, the addresses are this worker's, for the suites and tests that its hooks declare. */
  firstLateAddress: Address;
  /** Set if the global setup has registered a failure handler. */
  failureHandlerAt: Location | undefined;
}

export interface Job {
  type: 'job';
  /**
   * For each unit: its tests, the late specs that declare them, the suite that may stay open after it, how often it has
   * ended a worker, and whether it is a later one of the runs of `--repeat`.
   */
  units: { tests: Address[]; specs: string[]; home: Address; retry?: number; isRepeat: boolean }[];
  /** Those of its specs that no earlier job of this worker has had. */
  parts: LatePart[];
  /** The suites that no worker has set up yet. Only the first worker keeps the tests that their hooks declare. */
  firstIn: Address[];
}

export type Topic =
  /** The value of a fixture of the whole run. */
  | { about: 'value'; key: string }
  /** A hook or test has failed, which the `onFailure` handlers of those fixtures must hear of. */
  | { about: 'failure'; error: ErrorData };

export type Question = { type: 'question'; id: number; subject: Subject } & Topic;

export interface Answer {
  type: 'answer';
  id: number;
  value?: unknown;
  error?: ErrorData;
  /** The fixtures that were made for this question. */
  made?: StepUse['inner'];
  failureHandlerAt?: Location | undefined;
  /** What the handlers have added to the failure. */
  addedToStack?: string;
  attachments: (Omit<Attachment, 'body'> & { base64: string })[];
  /** All that the project's fixtures have changed in the environment so far. Null stands for a deleted variable. */
  variables: Record<string, string | null>;
  /** A fixture may have put one into the environment of the main process. */
  secrets: string[];
}

export type ToWorker =
  | Answer
  | Plan
  | Job
  | { type: 'ping' }
  /** No more jobs will come. */
  | { type: 'end' }
  /** As `end`, and the job stops after its running test. */
  | { type: 'bail' }
  | { type: 'signal'; signal: Signal };

/** What a worker is at. All that it reports belongs to its latest stage. */
export type Stage =
  { type: 'stage'; of: 'setup' | 'test' | 'teardown'; at: Address } | { type: 'stage'; of: 'nothing' };

/** What the main process passes on in the order of a serial run. */
export type Report =
  /** `isLost` is set if the main process has made the event, in the name of a worker that has died. */
  | ((TestEvent | TestResult | HookEvent) & { isLost?: boolean })
  | Recorded
  | Extract<Notice, { type: 'flaky' | 'messages' }>
  | { type: 'output'; stream: 'stdout' | 'stderr'; text: string; isBase64?: boolean }
  /** The stacks of this stage's errors so far, if an `afterEach` hook or a cleanup has added an attachment to one. */
  | { type: 'stacks'; stacks: (string | undefined)[] }
  /** What an `afterEach` hook may have left on a test for a reporter. */
  | { type: 'extras'; test: Address; retry: number; extras: Details['extras'] }
  /** A hook has failed, so Mocha leaves out the rest of this suite. */
  | { type: 'cut'; suite: Address }
  /** Under `--fail-hook-affected-tests`, the rest of this suite fails. */
  | { type: 'affected'; suite: Address; isDeep: boolean; hookTitle: string; error: ErrorData };

/** A suite or test that a hook has declared. */
export interface Declaration {
  type: 'declared';
  kind: 'suite' | 'test';
  at: Address;
  parent: Address;
  title: string;
  isPending: boolean;
  /** The suite that was running. */
  by: Address;
  /** For a test: whether it has joined the running unit. If not, Mocha would never get to it. */
  willRun: boolean;
}

/** The latest of a worker's steps, hooks or tests to begin. */
export interface Status {
  /** Goes up with each. */
  count: number;
  /** Milliseconds to its timeout. Null if the worker may block for as long as it likes. */
  timeLeft: number | null;
  /** The name of the hook. Unset in a test's own code. */
  hook?: string;
  step?: string;
  /** In a scenario, the position of the step among the scenario's own. */
  position?: number;
}

/** Why a worker cannot run the tests of a part. */
export type Refusal =
  /** It has a line for each test that it has found. `spec` is unset for the files that load at the start. */
  | { type: 'different'; spec: string | undefined; tests: string[] }
  /** It has declared as skipped a test that the main process has not. */
  | { type: 'skips'; test: Address }
  | { type: 'load failure'; spec: string; error: ErrorData };

export type FromWorker =
  | Stage
  | Report
  | Notice
  | Declaration
  | Question
  | { type: 'ready' }
  | Refusal
  | { type: 'left'; suite: Address }
  | { type: 'unit done'; duration: number }
  /** It has not begun the units that are not done. */
  | { type: 'job done' }
  | { type: 'pong' }
  | { type: 'status'; status: Status }
  /** The process is ending by itself, in the middle of its work. */
  | { type: 'exiting'; code: number; isDrained: boolean }
  | { type: 'finished'; isInterrupted: boolean };

// Tests stub these too.
const { parse, stringify } = JSON;

/** Messages over two pipes, one for each way. Each line is a list of them, so that several take one write. */
export class Channel<Outgoing, Incoming> {
  private waiting: Outgoing[] = [];

  constructor(
    input: Readable,
    private readonly output: Writable,
    receive: (message: Incoming) => void,
    afterEach: () => void = () => {},
  ) {
    const decoder = new StringDecoder();
    let rest = '';
    input.on('data', (chunk: Buffer) => {
      const lines = decoder.write(chunk).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      for (const line of lines) for (const message of parse(line) as Incoming[]) receive(message);
      afterEach();
    });
    // The other process has ended, which its owner hears of in another way.
    for (const pipe of [input, output]) pipe.on('error', () => {});
  }

  /** It goes out with the next `flush`. */
  post(message: Outgoing): void {
    this.waiting.push(message);
  }

  send(message: Outgoing): void {
    this.post(message);
    this.flush();
  }

  flush(): void {
    if (this.waiting.length === 0) return;
    const line = `${stringify(this.waiting)}\n`;
    this.waiting = [];
    if (this.output.writable) this.output.write(line);
  }
}
