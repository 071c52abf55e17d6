// The project's own cucumber-js. All that reaches past its public API is here, and ARCHITECTURE.md gives each reason.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Writable } from 'node:stream';
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { codedError, fieldOf } from '../../../steps/errors';
import type { GherkinParser } from '../../../steps/gherkin-library';
import { workingDirectory } from '../../../steps/platform';
import type { VersionRules } from '../runtime';
import type {
  Configuration,
  FormatOptions,
  Library,
  LibraryStep,
  RunConfiguration,
  RuntimeInput,
  RuntimeOptions,
} from './types';

/** The ways in which the Messages of the versions differ. */
export interface MessageRules {
  /** Whether `BeforeAll` and `AfterAll` hooks have messages, and undefined steps have suggestions. */
  hasRunHooksAndSuggestions: boolean;
  /** Whether an attachment has a timestamp. */
  timesAttachments: boolean;
  /** Whether the result of an ambiguous step lists its definitions. */
  explainsAmbiguity: boolean;
  /** Whether the test cases are announced only once the `BeforeAll` hooks have passed. */
  announcesCasesLate: boolean;
}

export interface Arguments {
  options: { config?: string; profile: string[]; i18nLanguages?: boolean; i18nKeywords?: string };
  configuration: object;
}

export type Suggest = (pickleStep: Messages.PickleStep, id: string) => Messages.Suggestion;

/** By its file under `lib/`, each function that we call. */
const MEMBERS = {
  'api/index': ['loadConfiguration', 'loadSupport', 'runCucumber'],
  'cli/i18n': ['getKeywords', 'getLanguages'],
  'configuration/index': ['ArgvParser.parse'],
  'formatter/builder': ['default.getStepDefinitionSnippetBuilder'],
  'models/data_table': ['default'],
  'paths/index': ['resolvePaths'],
  'runtime/format_error': ['formatError'],
  'runtime/helpers': ['getAmbiguousStepException', 'retriesForPickle'],
  'runtime/make_runtime': ['makeRuntime'],
  'runtime/scope/index': ['runInTestCaseScope', 'runInTestRunScope'],
};

const LIBRARY_FIELDS: Record<keyof Library, string> = {
  stepDefinitions: 'object',
  beforeTestCaseHookDefinitions: 'object',
  afterTestCaseHookDefinitions: 'object',
  beforeTestStepHookDefinitions: 'object',
  afterTestStepHookDefinitions: 'object',
  beforeTestRunHookDefinitions: 'object',
  afterTestRunHookDefinitions: 'object',
  World: 'function',
  defaultTimeout: 'any',
  parallelCanAssign: 'function',
  parameterTypeRegistry: 'object',
  undefinedParameterTypes: 'object',
};

/** The `package.json` of the cucumber-js that the project's own files would get. */
export function findCucumber(): string | undefined {
  try {
    return createRequire(join(workingDirectory(), 'index.js')).resolve('@cucumber/cucumber/package.json');
  } catch {
    return undefined;
  }
}

/** A stream that drops what is written to it. */
export function discard(): Writable {
  return new Writable({ write: (_chunk, _encoding, done) => done() });
}

export class Installation {
  readonly version: string;
  readonly rules: VersionRules;
  readonly messageRules: MessageRules;
  private readonly folder: string;
  private readonly load: NodeJS.Require;
  private readonly functions = new Map<string, (...args: unknown[]) => unknown>();

  /** Throws unless the project has a cucumber-js that we can work with. */
  constructor(manifest = findCucumber()) {
    if (!manifest) {
      throw codedError(
        'MISSING_PACKAGE',
        "fredastaire cucumber uses the project's own @cucumber/cucumber, which is not installed here. " +
          'Run: npm install --save-dev @cucumber/cucumber',
      );
    }
    this.folder = dirname(manifest);
    this.load = createRequire(manifest);
    this.version = (this.load(manifest) as { version: string }).version;
    if (!this.isAtLeast(11) || this.isAtLeast(14)) this.refuse('is not supported');
    this.checkNode();
    for (const [file, names] of Object.entries(MEMBERS)) for (const name of names) this.member(file, name);
    this.rules = {
      givesHooksError: this.isAtLeast(12),
      sharesRunContext: !this.isAtLeast(12, 3),
      skipCoversLaterSteps: this.isAtLeast(13),
      runsEveryRunHook: this.isAtLeast(13),
    };
    this.messageRules = {
      hasRunHooksAndSuggestions: this.isAtLeast(12, 3),
      timesAttachments: this.isAtLeast(12, 3),
      explainsAmbiguity: !this.isAtLeast(13),
      announcesCasesLate: this.isAtLeast(13),
    };
  }

  /** As under cucumber-js, an unknown flag is named, and ends the process. */
  parseArguments(args: string[]): Arguments {
    return this.call('configuration/index', 'ArgvParser.parse', [process.execPath, 'cucumber-js', ...args]);
  }

  /** What `--i18n-languages` or `--i18n-keywords` prints, if one of them is given. */
  languageHelp({ options }: Arguments): string | undefined {
    if (options.i18nLanguages) return this.call('cli/i18n', 'getLanguages');
    return options.i18nKeywords ? this.call('cli/i18n', 'getKeywords', options.i18nKeywords) : undefined;
  }

  async loadConfiguration({ options, configuration }: Arguments): Promise<Configuration> {
    const wanted = { file: options.config, profiles: options.profile, provided: configuration };
    const { useConfiguration, runConfiguration } = await this.call<
      Promise<{
        useConfiguration: { format: (string | string[])[]; forceExit: boolean };
        runConfiguration: RunConfiguration;
      }>
    >('api/index', 'loadConfiguration', wanted, this.environment());
    const { format, forceExit } = useConfiguration;
    const hasStdoutFormatter = await this.namesStdoutFormatter(format, runConfiguration);
    return { run: runConfiguration, hasStdoutFormatter, forceExit };
  }

  /** The features and the support files of a configuration, as absolute paths. */
  async findFiles({
    sources,
    support,
  }: RunConfiguration): Promise<{ features: string[]; support: string[] }> {
    const logger = { debug() {}, info() {}, warn() {}, error() {} };
    const found = await this.call<Promise<Record<'sourcePaths' | 'requirePaths' | 'importPaths', string[]>>>(
      'paths/index',
      'resolvePaths',
      logger,
      workingDirectory(),
      sources,
      support,
    );
    return { features: found.sourcePaths, support: [...found.requirePaths, ...found.importPaths] };
  }

  async loadSupport({ sources, support }: RunConfiguration): Promise<Library> {
    const loading = this.call<Promise<Library>>(
      'api/index',
      'loadSupport',
      { sources, support },
      this.environment(),
    );
    return this.checkLibrary(await loading);
  }

  /**
   * Has cucumber-js do all of a run but the running: `runScenarios` takes the place of its runtime, and resolves to
   * whether the run has passed. That is not called if a feature cannot be parsed.
   */
  async run(
    configuration: RunConfiguration,
    stdout: Writable,
    onMessage: (envelope: Messages.Envelope) => void,
    runScenarios: (input: RuntimeInput) => Promise<boolean>,
  ): Promise<boolean> {
    const module = this.file('runtime/make_runtime') as { makeRuntime: unknown };
    const original = module.makeRuntime;
    const ours = (input: RuntimeInput): { run(): Promise<unknown> } => {
      // A step may itself run cucumber-js, and must get its runtime.
      module.makeRuntime = original;
      this.checkLibrary(input.supportCodeLibrary);
      if (!Array.isArray(input.sourcedPickles)) this.refuse('gives its runtime no sourcedPickles');
      return {
        run: () => runScenarios(input).then((success) => (this.isAtLeast(13, 1) ? { success } : success)),
      };
    };
    module.makeRuntime = ours;
    if (fieldOf(this.file('runtime/index'), 'makeRuntime') !== ours) {
      this.refuse('has a runtime that cannot be replaced');
    }
    const environment = { ...this.environment(), stdout };
    const running = this.call<Promise<{ success: boolean }>>(
      'api/index',
      'runCucumber',
      configuration,
      environment,
      onMessage,
    );
    return (await running).success;
  }

  /** The Gherkin that parses the features of a run. It is a peer of gherkin-streams, and may not be cucumber-js's own. */
  gherkin(): GherkinParser {
    return createRequire(this.load.resolve('@cucumber/gherkin-streams'))(
      '@cucumber/gherkin',
    ) as GherkinParser;
  }

  retriesFor(pickle: Messages.Pickle, options: RuntimeOptions): number {
    return this.call('runtime/helpers', 'retriesForPickle', pickle, options);
  }

  describeAmbiguity(definitions: LibraryStep[]): string {
    return this.call('runtime/helpers', 'getAmbiguousStepException', definitions);
  }

  describeFailure(
    thrown: Error | string,
    isFiltered: boolean,
  ): Pick<Messages.TestStepResult, 'message' | 'exception'> {
    return this.call('runtime/format_error', 'formatError', thrown, isFiltered);
  }

  newTable(source: Messages.PickleTable | string[][]): object {
    return Reflect.construct(this.member('models/data_table', 'default'), [source]) as object;
  }

  /**
   * Runs `body` where cucumber-js's `world` or `context` is `state`. Its scope functions are async but call back at
   * once, so a synchronous step stays synchronous.
   */
  enter(state: object, isScenario: boolean, body: () => unknown): unknown {
    let outcome: { value: unknown } | { thrown: unknown } | undefined;
    const callback = (): void => {
      try {
        outcome = { value: body() };
      } catch (thrown) {
        outcome = { thrown };
      }
    };
    if (isScenario) this.call('runtime/scope/index', 'runInTestCaseScope', { world: state }, callback);
    else this.call('runtime/scope/index', 'runInTestRunScope', { context: state }, callback);
    if (!outcome) this.refuse('does not enter the scope of a world at once');
    if ('thrown' in outcome) throw outcome.thrown;
    return outcome.value;
  }

  /** Undefined for a version whose Messages have no suggestions. */
  async loadSuggester(supportCodeLibrary: Library, options: FormatOptions): Promise<Suggest | undefined> {
    if (!this.messageRules.hasRunHooksAndSuggestions) return undefined;
    this.member('runtime/make_suggestion', 'makeSuggestion');
    const { snippetInterface, snippetSyntax } = options;
    const snippetBuilder = await this.call<Promise<object>>(
      'formatter/builder',
      'default.getStepDefinitionSnippetBuilder',
      { cwd: workingDirectory(), snippetInterface, snippetSyntax, supportCodeLibrary },
    );
    return (pickleStep, id) =>
      this.call('runtime/make_suggestion', 'makeSuggestion', { newId: () => id, snippetBuilder, pickleStep });
  }

  /**
   * Whether the user has named a formatter for standard output. `progress` is also cucumber-js's default, so to tell
   * the two apart, the configuration is loaded again with another format in front.
   */
  private async namesStdoutFormatter(format: unknown[], { formats }: RunConfiguration): Promise<boolean> {
    if (formats.stdout !== 'progress') return true;
    if (format.length === 0) return false;
    const { runConfiguration } = await this.call<Promise<{ runConfiguration: RunConfiguration }>>(
      'api/index',
      'loadConfiguration',
      { file: false, provided: { format: ['summary', ...format] } },
      // Its warnings have been printed already.
      { stderr: discard() },
    );
    return runConfiguration.formats.stdout === 'progress';
  }

  private environment(): object {
    const debug = this.load('debug') as { enabled(name: string): boolean };
    return { cwd: workingDirectory(), debug: debug.enabled('cucumber') };
  }

  private checkNode(): void {
    const refuse = (message: string): never => {
      throw codedError('UNSUPPORTED_CUCUMBER', `@cucumber/cucumber ${this.version}: ${message}`);
    };
    this.call(
      'cli/validate_node_engine_version',
      'validateNodeEngineVersion',
      process.version,
      refuse,
      console.warn,
    );
  }

  private checkLibrary(library: Library): Library {
    for (const [field, type] of Object.entries(LIBRARY_FIELDS)) {
      const fits = field in library && (type === 'any' || typeof fieldOf(library, field) === type);
      if (!fits) this.refuse(`has no ${field} in its support code library`);
    }
    return library;
  }

  private isAtLeast(major: number, minor = 0): boolean {
    const [own = 0, ownMinor = 0] = this.version.split('.').map((part) => parseInt(part));
    return own > major || (own === major && ownMinor >= minor);
  }

  private call<Result>(file: string, name: string, ...args: unknown[]): Result {
    return this.member(file, name)(...args) as Result;
  }

  /** Each is looked up once, so that nothing has to be loaded while tests run. */
  private member(file: string, name: string): (...args: unknown[]) => unknown {
    const known = this.functions.get(name);
    if (known) return known;
    const path = name.split('.');
    const owner = path.slice(0, -1).reduce(fieldOf, this.file(file));
    const found = fieldOf(owner, path.at(-1) ?? '');
    if (typeof found !== 'function') this.refuse(`has no ${name} in lib/${file}.js`);
    const bound = found.bind(owner) as (...args: unknown[]) => unknown;
    this.functions.set(name, bound);
    return bound;
  }

  private file(name: string): unknown {
    const path = join(this.folder, 'lib', `${name}.js`);
    try {
      return this.load(path);
    } catch (error) {
      const isMissing = fieldOf(error, 'code') === 'MODULE_NOT_FOUND' && String(error).includes(`'${path}'`);
      if (isMissing) this.refuse(`has no lib/${name}.js`);
      throw error;
    }
  }

  private refuse(problem: string): never {
    throw codedError(
      'UNSUPPORTED_CUCUMBER',
      `@cucumber/cucumber ${this.version} ${problem}. fredastaire cucumber works with versions 11.0 to 13.3.`,
    );
  }
}
