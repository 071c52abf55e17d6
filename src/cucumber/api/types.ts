/* eslint-disable @typescript-eslint/no-explicit-any -- what compiles against cucumber-js must compile against these */
import type { Readable } from 'node:stream';
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };

export interface ICreateAttachmentOptions {
  mediaType: string;
  fileName?: string;
}

export interface ICreateAttachment {
  (text: string, type?: string | ICreateAttachmentOptions): void;
  (bytes: Buffer, type: string | ICreateAttachmentOptions): void;
  (stream: Readable, type: string | ICreateAttachmentOptions): Promise<void>;
  (stream: Readable, type: string | ICreateAttachmentOptions, callback: () => void): void;
}
export type ICreateLog = (text: string) => void;
export type ICreateLink = (...urls: string[]) => void;

/** What the constructor of a world gets. */
export interface IWorldOptions<Parameters = any> {
  attach: ICreateAttachment;
  log: ICreateLog;
  link: ICreateLink;
  parameters: Parameters;
}

/** `this`, in a step or hook that declares no other. */
export interface IWorld<Parameters = any> extends Readonly<IWorldOptions<Parameters>> {
  [key: string]: any;
}

/** `this` in `BeforeAll` and `AfterAll`. */
export interface IContext<Parameters = any> {
  readonly parameters: Parameters;
}

/** What `Before` and `After` get. */
export interface ITestCaseHookParameter {
  gherkinDocument: Messages.GherkinDocument;
  pickle: Messages.Pickle;
  testCaseStartedId: string;
  /** In `After`, the worst result so far. */
  result?: Messages.TestStepResult;
  /** In `After`, what the scenario's last step threw. */
  error?: any;
  willBeRetried?: boolean;
}

/** What `BeforeStep` and `AfterStep` get. Only `AfterStep` has a result. */
export interface ITestStepHookParameter {
  gherkinDocument: Messages.GherkinDocument;
  pickle: Messages.Pickle;
  pickleStep: Messages.PickleStep;
  testCaseStartedId: string;
  testStepId: string;
  result: Messages.TestStepResult;
  error?: any;
}

export type DefineStepPattern = string | RegExp;
export type TestStepFunction<This> = (this: This, ...args: any[]) => any;
export type TestCaseHookFunction<This> = (this: This, hook: ITestCaseHookParameter, callback: any) => any;
export type TestStepHookFunction<This> = (this: This, hook: ITestStepHookParameter, callback: any) => any;
export type TestRunHookFunction = (this: { parameters: any }, callback: any) => any;

export interface IDefineStepOptions {
  /** In milliseconds, or -1 for none. */
  timeout?: number;
  /** For the function of `setDefinitionFunctionWrapper`. */
  wrapperOptions?: any;
}

export interface IDefineTestRunHookOptions extends IDefineStepOptions {
  name?: string;
  /** Where the hook runs when there are workers. Default: in each worker. */
  on?: 'WORKER' | 'COORDINATOR';
}

export interface IDefineTestCaseHookOptions extends IDefineTestRunHookOptions {
  /** An expression such as `@db and not @slow`. */
  tags?: string;
}

export type IDefineTestStepHookOptions = IDefineTestCaseHookOptions;

export interface IParameterTypeDefinition<Value> {
  name: string;
  regexp: RegExp | string | readonly RegExp[] | readonly string[];
  transformer?: (...groups: string[]) => Value;
  useForSnippets?: boolean;
  preferForRegexpMatch?: boolean;
}

export interface IDefineStep {
  <This = IWorld>(pattern: DefineStepPattern, code: TestStepFunction<This>): void;
  <This = IWorld>(
    pattern: DefineStepPattern,
    options: IDefineStepOptions,
    code: TestStepFunction<This>,
  ): void;
}

export interface IDefineTestCaseHook {
  <This = IWorld>(code: TestCaseHookFunction<This>): void;
  <This = IWorld>(options: string | IDefineTestCaseHookOptions, code: TestCaseHookFunction<This>): void;
}

export interface IDefineTestStepHook {
  <This = IWorld>(code: TestStepHookFunction<This>): void;
  <This = IWorld>(options: string | IDefineTestStepHookOptions, code: TestStepHookFunction<This>): void;
}

export interface IDefineTestRunHook {
  (code: TestRunHookFunction): void;
  (options: IDefineTestRunHookOptions, code: TestRunHookFunction): void;
}

/** Whether a scenario may start beside those that are running. */
export type ParallelAssignmentValidator = (pickle: Messages.Pickle, running: Messages.Pickle[]) => boolean;

export type WorldConstructor = any;
export type DefinitionWrapper = Function; // eslint-disable-line @typescript-eslint/no-unsafe-function-type
