// The scenarios of a cucumber-js project as a run of Mocha.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { NativePromise, printError } from '../../../steps/platform';
import { beginWork } from '../../../steps/running/signals';
import { describeUnresolved } from '../../cucumber/borrowed/dry-run';
import type { Installation } from '../../cucumber/borrowed/installation';
import type { RunMessages } from '../../cucumber/borrowed/messages';
import { inGroups, type Scenarios } from '../../cucumber/borrowed/sources';
import type { Configuration } from '../../cucumber/borrowed/types';
import { runHooksAround } from '../../cucumber/running/outside-mocha';
import { changeRuntime } from '../../cucumber/runtime';
import { declareGroup } from '../../declare/features';
import { active, type SuiteBuilder } from '../../declare/suite-builder';
import type { Scenario } from '../../gherkin/feature';
import { CommandError } from '../../loading/command-error';
import { findPackage } from '../../loading/modules';
import type { MochaModule } from '../../mocha/host';
import { declaredTest } from '../../mocha/runnable';
import { plannedRunOf } from '../../plan/planned-run';
import { sendRequest, type Request } from '../../plan/request';
import { testsIn } from '../../plan/tree';
import { testMark } from '../../run/marks';
import { onRun, type RunContext } from '../../run/observers';
import { settings } from '../../settings/settings';
import type { CucumberFlags } from './flags';

export function findMocha(name = 'mocha'): string {
  const file = findPackage(name);
  if (file) return file;
  throw new CommandError(
    'Scenarios run on Mocha, which is not installed. Run: npm install --save-dev mocha',
    1,
  );
}

export class MochaRun {
  /** In a worker, the messages that the main process has not been sent yet. */
  readonly outbox: Messages.Envelope[] = [];
  private readonly host: MochaModule;
  private readonly mocha: Mocha;
  private runner: Mocha.Runner | undefined = undefined;
  private readonly problems: string[] = [];

  /** It uses Mocha's API, which reads no `.mocharc`: that file belongs to the project's unit tests. */
  constructor(
    private readonly cucumber: Installation,
    private readonly configuration: Configuration,
    private readonly flags: CucumberFlags,
    readonly request: Request,
  ) {
    const { run } = configuration;
    const { reporter, grep, fgrep } = flags.mocha;
    // The VS Code extension gets its results from a reporter, whatever else prints.
    const isForEditor = reporter && process.env.FREDASTAIRE_EDITOR_EVENTS;
    const hasStdoutFormatter = configuration.hasStdoutFormatter && !isForEditor;
    if (reporter && hasStdoutFormatter) {
      throw new CommandError(
        `--reporter and the formatter ${run.formats.stdout} would both write to standard output.`,
        2,
      );
    }
    const loaded = require(findMocha()) as MochaModule & { default?: MochaModule };
    this.host = loaded.default ?? loaded;
    this.mocha = new this.host({
      ui: findPackage('fredastaire') as Mocha.Interface,
      reporter: hasStdoutFormatter ? (QuietReporter as unknown as Mocha.ReporterConstructor) : reporter,
      grep,
      fgrep,
      dryRun: run.runtime.dryRun,
      bail: run.runtime.failFast,
      fullTrace: !run.runtime.filterStacktraces,
    });
  }

  /** Whether the main process will deal the scenarios to workers. */
  get usesWorkers(): boolean {
    return Boolean(settings().workers?.value) && !this.configuration.run.runtime.dryRun;
  }

  /** Resolves to whether the run has passed. */
  run(scenarios: Scenarios, messages: RunMessages): Promise<boolean> {
    const { mocha, host } = this;
    changeRuntime({ listener: messages });
    this.declare(scenarios);
    // After a signal the process must last until the formatters have finished, so the run may not end it.
    beginWork({ interrupt() {} });
    onRun(mocha.suite, (run) => this.follow(run, messages));
    if (scenarios.selected.length === 0) {
      if (!this.flags.list) printError('No scenario is selected.');
      // cucumber-js runs `BeforeAll` and `AfterAll` all the same, and Mocha would run no root hook.
      onRun(mocha.suite, (run) => run.role.runsTests && run.role.isMain && runHooksAround(host, run));
    }
    return new NativePromise((resolve) => mocha.run((failures) => resolve(failures === 0)));
  }

  /** No further scenario starts, and the run fails. */
  stop(problem: string): void {
    this.problems.push(problem);
    this.runner?.abort();
  }

  /** The scenarios that are not selected are declared too, since `--failed` takes a missing one for renamed. */
  private declare({ files, selected, others }: Scenarios): void {
    const { mocha } = this;
    const places = selected.map(({ scenario: { location } }) => ({
      file: location.file,
      line: location.row ?? location.line,
    }));
    sendRequest(mocha.options, { ...this.request, scenarios: others.length > 0 ? places : undefined });
    mocha.files = files;
    (mocha as Mocha & { lazyLoadFiles(isOn: boolean): void }).lazyLoadFiles(true);
    // In place of `global`. Under cucumber-js there is no `describe` or `context`, and projects use such names.
    const context = {};
    for (const { file, group } of [...inGroups(selected), ...inGroups(others)]) {
      mocha.suite.emit('pre-require', context, file, mocha);
      declareGroup(active.declarer as SuiteBuilder, mocha.suite, file, group);
      mocha.suite.emit('post-require', context, file, mocha);
    }
    const { runtime } = this.configuration.run;
    for (const test of runtime.retry > 0 ? testsIn(mocha.suite) : []) {
      test.retries(this.cucumber.retriesFor(scenarioOf(test).pickle, runtime));
    }
  }

  private follow(run: RunContext, messages: RunMessages): void {
    const { events, role } = run;
    if (!role.isMain) {
      const { outbox } = this;
      return run.observe({
        flush: () => outbox.length > 0 && events.emit({ type: 'messages', envelopes: outbox.splice(0) }),
      });
    }
    events.on('messages', ({ envelopes }) => envelopes.forEach((envelope) => messages.send(envelope)));
    run.observe({
      writes: Object.keys(this.configuration.run.formats.files).length > 0,
      start: (runner) => {
        this.runner = runner;
        runner.once('start', () => this.begin(runner, messages));
      },
      result(event, test, error) {
        // In a main process with workers, this is an attempt whose worker has died.
        if (!role.runsTests && error && test.type === 'test') {
          messages.attemptLost(scenarioOf(test), error, event === 'retry');
        }
      },
    });
    run.follow({
      problem: () => this.problems.join('\n') || undefined,
    });
  }

  /** By now `--failed` and `--grep` have had their say. */
  private begin(runner: Mocha.Runner, messages: RunMessages): void {
    const { run, hasStdoutFormatter } = this.configuration;
    const tests = plannedRunOf(runner.suite)?.tests() ?? [];
    const planned = tests.map(scenarioOf);
    messages.plan(planned);
    if (this.problems.length > 0) runner.abort();
    if (!run.runtime.dryRun) return;
    messages.dryRun();
    const unresolved = !hasStdoutFormatter && !this.flags.list && describeUnresolved(planned);
    if (unresolved) runner.once('end', () => printError(`${unresolved}\n`));
  }
}

function scenarioOf(test: Mocha.Test): Scenario {
  return testMark(declaredTest(test))?.scenario as Scenario;
}

/**
 * Mocha's reporter while a formatter has standard output. Messages have no place for a failure outside a scenario,
 * such as that of a cleanup, so it prints those.
 */
export class QuietReporter {
  constructor(runner: Mocha.Runner) {
    runner.on('fail', (runnable: Mocha.Test | Mocha.Hook, error: Error) => {
      if (runnable.type !== 'test') printError(`\n${runnable.fullTitle().trim()}\n${error.stack}`);
    });
  }
}
