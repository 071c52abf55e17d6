import type { MochaModule } from '../../mocha/host';
import { noteOf, type StepLine } from '../../mocha/runnable';
import { statusOf } from '../../mocha/run-status';
import { roundedTime, showCounts } from './summary';

type Base = typeof Mocha.reporters.Base;

/** Mocha's spec reporter, with a line for each step and with known failures, on the runners that `applies` to. */
export function createReporter(
  host: MochaModule,
  applies: (runner: Mocha.Runner) => boolean,
): new (runner: object, options?: object) => object {
  const { Base, Spec } = host.reporters;

  return class StepsReporter extends Spec {
    private summary: Summary | undefined;

    constructor(runner: object, options?: Mocha.MochaOptions) {
      super(runner as Mocha.Runner, options);
      if (!applies(this.runner)) return;
      this.summary = new Summary(Base, this.runner);
      const given = (options as { reporterOption?: { steps?: unknown } } | undefined)?.reporterOption;
      if (String(given?.steps) !== 'false') showSteps(Base, this.runner);
    }

    override epilogue(): void {
      if (this.summary) this.summary.print(this.failures);
      else super.epilogue();
    }
  };
}

function showSteps(Base: Base, runner: Mocha.Runner): void {
  let depth = 0;
  const print = (steps: StepLine[], extra = 0): void => {
    const margin = '  '.repeat(depth + extra);
    Base.consoleLog('%s', steps.map((line) => margin + format(Base, line)).join('\n'));
  };
  runner.on('suite', () => depth++).on('suite end', () => depth--);

  runner.on('hook end', (hook) => {
    const steps = noteOf(hook)?.steps;
    if (steps && steps[0]?.outcome !== 'failed') print(steps);
  });
  // A failed step is the line that the spec reporter numbers, without Mocha's words for a hook around it.
  retitle(runner, 'fail', (failed) => (failed.type === 'hook' ? noteOf(failed)?.steps[0]?.text : undefined));

  const isolated = (test: Titled): void => {
    const note = test.type === 'test' ? noteOf(test) : undefined;
    if (note?.steps.length && !note.scenario) print(note.steps);
  };
  const scenario = (test: Titled): void => {
    const note = noteOf(test);
    if (note?.scenario) print(note.steps, 2);
  };
  for (const event of ['pass', 'fail', 'pending']) {
    runner.prependListener(event, isolated).on(event, scenario);
  }
  runner.on('retry', isolated);
}

function format(Base: Base, { text, outcome, slow }: StepLine): string {
  if (outcome === 'skipped') return Base.color('pending', `- ${text}`);
  const time = slow === undefined ? '' : Base.color('medium', ` (${slow}ms)`);
  return (
    (outcome === 'failed' ? Base.color('fail', `${Base.symbols.err} ${text}`) : Base.color('light', text)) +
    time
  );
}

type Titled = Mocha.Runnable & { type: string };

/** Changes a title for just as long as the spec reporter takes to print it. */
function retitle(
  runner: Mocha.Runner,
  event: string,
  titleOf: (runnable: Titled) => string | undefined,
): void {
  let original: string;
  runner.prependListener(event, (runnable: Titled) => {
    original = runnable.title;
    runnable.title = titleOf(runnable) ?? original;
  });
  runner.on(event, (runnable: Titled) => {
    runnable.title = original;
  });
}

/** Adds known failures to Mocha's counts, and repeats the counts after a list of failures. */
class Summary {
  private known = 0;

  constructor(
    private readonly Base: Base,
    private readonly runner: Mocha.Runner,
  ) {
    retitle(runner, 'pass', (test) => {
      if (!noteOf(test)?.knownFailure) return undefined;
      this.known++;
      return `${test.title} (known failure)`;
    });
  }

  print(failed: Mocha.Test[]): void {
    const { Base, runner } = this;
    const { passes = 0, pending = 0, failures = 0, duration = 0 } = runner.stats ?? {};
    const notRun = statusOf(runner).countNotRun?.() ?? 0;
    const counts = showCounts(Base, {
      passing: passes,
      knownFailing: this.known,
      flaky: 0,
      pending,
      notRun,
      failing: failures,
    });
    const [passing, ...others] = counts;
    Base.consoleLog(
      '\n  %s',
      [`${passing} ${Base.color('light', `(${roundedTime(duration)})`)}`, ...others].join('\n  '),
    );
    if (failures > 0) Base.list(failed);
    Base.consoleLog();
    if (failures > 0) Base.consoleLog('  %s', counts.join(', '));
  }
}
