// One run of a cucumber-js project. cucumber-js loads it and feeds its formatters, and Mocha runs its scenarios.
import { inspect } from 'node:util';
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { printError } from '../../../steps/platform';
import { discard, type Installation } from '../../cucumber/borrowed/installation';
import { adoptLibrary, identified } from '../../cucumber/borrowed/library';
import { RunMessages, timestamp } from '../../cucumber/borrowed/messages';
import { scenariosOf, SourceCollector } from '../../cucumber/borrowed/sources';
import type { Configuration, RuntimeInput } from '../../cucumber/borrowed/types';
import type { MochaRun } from './mocha-run';
import { briefWorkers } from './worker';

/** The run cannot go on, and has said why. cucumber-js ends its process at such a point, with its formatters unfinished. */
export class RunStopped extends Error {}

export class ProjectRun {
  phase: 'loading' | 'running' | 'formatting' | 'over' = 'loading';
  private readonly sources = new SourceCollector();
  private hasFormatterFailed = false;

  constructor(
    private readonly cucumber: Installation,
    private readonly configuration: Configuration,
    private readonly mocha: MochaRun,
  ) {}

  /** Resolves to whether the run has passed, once the formatters have finished. */
  async start(): Promise<boolean> {
    const { run, hasStdoutFormatter } = this.configuration;
    // cucumber-js always has a formatter for standard output. Where ours prints, it gets its cheapest, and no output.
    const formats = hasStdoutFormatter ? run.formats : { ...run.formats, stdout: 'rerun' };
    const hasPassed = await this.cucumber.run(
      { ...run, formats },
      hasStdoutFormatter ? process.stdout : discard(),
      (envelope) => this.sources.add(envelope),
      (input) => this.runScenarios(input),
    );
    this.phase = 'over';
    return hasPassed;
  }

  private async runScenarios(input: RuntimeInput): Promise<boolean> {
    const { cucumber, configuration, mocha } = this;
    const { supportCodeLibrary: library, newId, testRunStartedId = newId() } = input;
    const suggest = await cucumber.loadSuggester(library, configuration.run.formats.options);
    const send = (envelope: Messages.Envelope): void => this.send(input, envelope);
    const announcesRun = input.testRunStartedId === undefined;
    if (announcesRun) send({ testRunStarted: { id: testRunStartedId, timestamp: timestamp() } });

    adoptLibrary(library);
    if (!configuration.hasStdoutFormatter) library.undefinedParameterTypes.forEach(tellOfUndefinedType);
    this.sources.warnOfMistakes();
    const sources = this.sources.select(input.sourcedPickles);
    const scenarios = scenariosOf(sources);
    if (mocha.usesWorkers) {
      const ids = identified(library).map(({ id }) => id);
      briefWorkers({
        configuration,
        request: mocha.request,
        sources,
        ids,
        testRunStartedId,
        isHeard: this.isHeard(),
      });
    }
    const messages = new RunMessages(
      {
        cucumber,
        testRunStartedId,
        workerId: undefined,
        suggest,
        newId,
        send: this.isHeard() ? send : undefined,
      },
      scenarios.selected,
    );

    this.phase = 'running';
    const success = await mocha.run(scenarios, messages);
    this.phase = 'formatting';
    if (this.hasFormatterFailed || (messages.hasRunHookFailed && !cucumber.rules.runsEveryRunHook)) {
      throw new RunStopped();
    }
    if (announcesRun) send({ testRunFinished: { testRunStartedId, timestamp: timestamp(), success } });
    if (this.hasFormatterFailed) throw new RunStopped();
    return success;
  }

  private isHeard(): boolean {
    const { run, hasStdoutFormatter } = this.configuration;
    return (
      hasStdoutFormatter || Object.keys(run.formats.files).length + (run.plugins?.specifiers.length ?? 0) > 0
    );
  }

  /** A formatter that throws stops the run, after the cleanup of what is running. */
  private send({ eventBroadcaster }: RuntimeInput, envelope: Messages.Envelope): void {
    if (this.hasFormatterFailed) return;
    try {
      eventBroadcaster.emit('envelope', envelope);
    } catch (error) {
      this.hasFormatterFailed = true;
      const problem = `A formatter or a plug-in failed on the message ${Object.keys(envelope).join()}: ${inspect(error)}`;
      if (this.phase === 'formatting') printError(`Error: ${problem}`);
      else this.mocha.stop(problem);
    }
  }
}

/** cucumber-js drops such a definition, and only its own formatters would say so. */
function tellOfUndefinedType({ name, expression }: Messages.UndefinedParameterType): void {
  printError(`The step "${expression}" can match nothing, since no parameter type {${name}} is defined.`);
}
