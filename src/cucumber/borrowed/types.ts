// The shapes of cucumber-js's objects, as far as we read them. The package itself is the project's, and not ours.
import type { EventEmitter } from 'node:events';
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import type { StepFunction } from '../../../steps/registry/store';
import type { Support } from '../support';

export interface RuntimeOptions {
  dryRun: boolean;
  failFast: boolean;
  filterStacktraces: boolean;
  parallel: number;
  retry: number;
  retryTagFilter: string;
  strict: boolean;
  worldParameters: object;
  workerOptions?: object;
}

export interface FormatOptions {
  snippetInterface?: string;
  snippetSyntax?: string;
}

/** What `loadConfiguration` gives, and `runCucumber` takes. */
export interface RunConfiguration {
  sources: { paths: string[]; defaultDialect: string; order: string };
  support: object;
  runtime: RuntimeOptions;
  formats: { stdout: string; files: Record<string, string>; publish: object | false; options: FormatOptions };
  plugins?: { specifiers: string[] };
}

export interface Configuration {
  run: RunConfiguration;
  /** Whether a formatter was named for standard output. Without one, `run` has cucumber-js's default. */
  hasStdoutFormatter: boolean;
  forceExit: boolean;
}

export interface SourcedPickle {
  gherkinDocument: Messages.GherkinDocument;
  pickle: Messages.Pickle;
}

/** What cucumber-js hands its runtime, once the support code, the plug-ins and the formatters have loaded. */
export interface RuntimeInput {
  eventBroadcaster: EventEmitter;
  /** The scenarios that are selected, in their order. */
  sourcedPickles: SourcedPickle[];
  supportCodeLibrary: Library;
  options: RuntimeOptions;
  newId: () => string;
  /** From version 13. */
  testRunStartedId?: string;
}

export interface LibraryCode {
  id: string;
  code: StepFunction;
  unwrappedCode?: StepFunction;
  uri: string;
  line: number;
  options: { timeout?: number | null };
}

export interface LibraryHook extends LibraryCode {
  name?: string;
  on?: string;
  appliesToTestCase?(pickle: { tags: { name: string }[] }): boolean;
}

export interface LibraryStep extends LibraryCode {
  pattern: string | RegExp;
  expression: { regexp: RegExp; match(text: string): Argument[] | null };
}

export interface Argument {
  group: Messages.Group;
  parameterType: { name: string | undefined };
  getValue(world: object): unknown;
}

export interface LibraryParameterType {
  name: string | undefined;
  builtin?: boolean;
  regexpStrings: readonly string[];
  preferForRegexpMatch?: boolean;
  transform(world: unknown, groups: string[]): unknown;
}

/** The support code library. Formatters get this very object, and some change it. */
export interface Library {
  stepDefinitions: LibraryStep[];
  beforeTestCaseHookDefinitions: LibraryHook[];
  afterTestCaseHookDefinitions: LibraryHook[];
  beforeTestStepHookDefinitions: LibraryHook[];
  afterTestStepHookDefinitions: LibraryHook[];
  beforeTestRunHookDefinitions: LibraryHook[];
  afterTestRunHookDefinitions: LibraryHook[];
  World: NonNullable<Support['World']>;
  defaultTimeout: number;
  parallelCanAssign: NonNullable<Support['canAssign']>;
  parameterTypeRegistry: {
    parameterTypes: Iterable<LibraryParameterType>;
    lookupSource(type: LibraryParameterType): { uri: string; line: number } | undefined;
  };
  undefinedParameterTypes: Messages.UndefinedParameterType[];
}
