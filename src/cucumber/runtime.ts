// What the running of scenarios leaves open. `fredastaire cucumber` fills it in from the project's own cucumber-js.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { fieldOf, isError, messageOf } from '../../steps/errors';
import { projectOf } from '../../steps/running/project';
import type { Attachment } from '../../steps/running/subject';
import type { Scenario } from '../gherkin/feature';
import { DataTable } from './api/data-table';
import type { Hook } from './support';

/** The rules in which the versions of cucumber-js differ. */
export interface VersionRules {
  /** Whether `After` and `AfterStep` get `error`. */
  givesHooksError: boolean;
  /** Whether all `BeforeAll` hooks get the same `this`, and all `AfterAll` hooks too. */
  sharesRunContext: boolean;
  /** Whether a step that follows a skip is skipped even if it is undefined or ambiguous. */
  skipCoversLaterSteps: boolean;
  /** Whether the other `BeforeAll` hooks, and the `AfterAll` hooks, still run after one has failed. */
  runsEveryRunHook: boolean;
}

export interface Runtime extends VersionRules {
  /** Whether the support code was loaded by the project's cucumber-js. */
  isBorrowed: boolean;
  /** Whether a pending step fails its scenario. */
  isStrict: boolean;
  listener: RunListener | undefined;
  /** What each worker needs in its environment, beside the `CUCUMBER_*` variables. */
  workerVariables: Record<string, string>;
  /** The object that `BeforeAll` may change, and of which each world gets a copy. */
  worldParameters(): object;
  newTable(source: Messages.PickleTable | string[][]): object;
  /** Calls `body` so that the `world` of a scenario, or else the `context` of the run, stands for `state`. */
  enter(state: object, isScenario: boolean, body: () => unknown): unknown;
  /** @param thrown what the user's code threw, where `error` is a copy of that or stands for it */
  describeFailure(error: Error, thrown: Error | string): Failure;
}

type Failure = Pick<Messages.TestStepResult, 'message' | 'exception'>;

/** Follows a run as it goes, in the terms of Cucumber Messages. */
export interface RunListener {
  /** Returns a function that takes the hook's result. */
  runHookStarted(hook: Hook): (result: Messages.TestStepResult) => void;
  /** All `BeforeAll` hooks have passed. */
  scenariosBegin(): void;
  /** The `AfterAll` hooks are next. */
  scenariosEnd(): void;
  /** @param attempt 0 for the first */
  attemptStarted(scenario: Scenario, attempt: number): AttemptListener | undefined;
}

/** A step here is a `Before` hook, a step of the scenario or an `After` hook. Each comes in its turn. */
export interface AttemptListener {
  readonly id: string;
  /** Returns the step's id. */
  stepStarted(): string;
  attached(attachment: EncodedAttachment): void;
  stepFinished(result: Messages.TestStepResult): void;
  finished(willBeRetried: boolean): void;
  /** In place of `finished`, for an attempt that cannot go on. */
  broke(error: Error): void;
}

/** An attachment that was given as a string has that string, which Messages carry as it is. */
export interface EncodedAttachment extends Attachment {
  written?: { text: string; isBase64: boolean };
}

/** That of `fredastaire/cucumber`, which follows cucumber-js 12. */
let current: Runtime = {
  givesHooksError: true,
  sharesRunContext: false,
  skipCoversLaterSteps: false,
  runsEveryRunHook: false,
  isBorrowed: false,
  isStrict: true,
  listener: undefined,
  worldParameters: () => structuredClone(projectOf().parameters),
  workerVariables: {},
  newTable: (source) => new DataTable(source),
  enter: (_state, _isScenario, body) => body(),
  describeFailure(error, thrown) {
    const type = isError(thrown) ? String(fieldOf(fieldOf(thrown, 'constructor'), 'name')) : 'Error';
    return { message: error.stack, exception: { type, message: messageOf(thrown), stackTrace: error.stack } };
  },
};

export function runtime(): Runtime {
  return current;
}

export function changeRuntime(changes: Partial<Runtime>): void {
  current = { ...current, ...changes };
}
