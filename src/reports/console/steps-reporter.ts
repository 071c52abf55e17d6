import type { MochaModule } from '../../mocha/host';
import { annotateFailures } from './annotations';
import { isTerminal, linksOf } from './links';
import type * as Live from './live/progress';
import { addToResultLines } from './result-lines';
import { Summary } from './summary';

/** Mocha's spec reporter, with steps, live progress and our summary, on the runners that `applies` to. */
export function createReporter(
  host: MochaModule,
  applies: (runner: Mocha.Runner) => boolean,
): new (runner: object, options?: object) => object {
  const { Base, Spec } = host.reporters;

  return class StepsReporter extends Spec {
    private summary: Summary | undefined;
    private printAnnotations: (() => void) | undefined;

    constructor(runner: object, options?: Mocha.MochaOptions) {
      super(runner as Mocha.Runner, options);
      if (!applies(this.runner)) return;
      // With a second reporter, our listeners would pass the number at which Node warns of a leak.
      this.runner.setMaxListeners(0);
      const given = (options as { reporterOption?: Record<string, unknown> } | undefined)?.reporterOption;
      const isOn = (name: string): boolean => String(given?.[name]) !== 'false';
      addToResultLines(Base, this.runner, isOn('steps'));
      // The summary adds its listeners last. By the time they run, a title that was changed for printing has been
      // restored.
      this.summary = new Summary(Base, this.runner, Boolean(options?.dryRun));
      const { workspace } = linksOf(this.runner.suite);
      if (workspace) this.printAnnotations = annotateFailures(Base, this.runner, workspace);
      if (isOn('progress') && isTerminal()) loadLive()?.showProgress(Base, this.runner);
    }

    override epilogue(): void {
      if (this.summary) this.summary.print();
      else super.epilogue();
      this.printAnnotations?.();
    }
  };
}

/** Only a run on a terminal reads the code of the live lines. */
function loadLive(): typeof Live | undefined {
  try {
    return require('./live/progress') as typeof Live;
  } catch {
    // A file that mocks the disk as it loads hides that code. The run is complete without it.
    return undefined;
  }
}
