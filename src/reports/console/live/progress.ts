// An entry of its own, which the reporter loads only on a terminal.
import { clearTimeout, listeners, now, setTimeout } from '../../../../steps/platform';
import type { Frame } from '../../../../steps/running/frame';
import { shared } from '../../../../steps/shared';
import { lineOf } from '../../../../steps/use';
import { statusOf, type Progress } from '../../../mocha/run-status';
import { linksOf } from '../links';
import { Children } from './children';
import { progressLines } from './lines';
import { eraseIfKilled, Screen } from './screen';

type Base = typeof Mocha.reporters.Base;

/** The milliseconds between two draws by the timer. */
const INTERVAL = 100;
/** How many draws can be saved up for the starts of tests and steps. One more is earned in each interval. */
const MOST_SAVED_DRAWS = 30;

const terminal = shared('live lines', () => ({ isTaken: false }));

/** Keeps live lines on the terminal while a runner runs. */
export function showProgress(Base: Base, runner: Mocha.Runner): void {
  // The workers of Mocha's --parallel print straight to the terminal, and tell nothing until a file has ended.
  const isParallel = (runner as { isParallelMode?(): boolean }).isParallelMode?.();
  // A test may itself run Mocha.
  if (terminal.isTaken || (isParallel && !statusOf(runner).progress)) return;
  terminal.isTaken = true;
  new LiveLines(Base, runner).follow();
}

class LiveLines {
  private readonly screen = new Screen(process.stdout, process.stderr.isTTY ? [process.stderr] : []);
  // This comes first, since its shell is a child that inherits the terminal.
  private readonly callOffShell = eraseIfKilled();
  private readonly children = new Children(() => this.screen.erase());
  private timer: NodeJS.Timeout | undefined = undefined;
  private startedAt = 0;
  private savedDraws = MOST_SAVED_DRAWS;
  private lastEarnedAt = 0;
  private total = 0;
  private subject: Mocha.Suite | Mocha.Test | undefined = undefined;
  private step: Frame | undefined = undefined;

  constructor(
    private readonly Base: Base,
    private readonly runner: Mocha.Runner,
  ) {}

  follow(): void {
    const { runner } = this;
    runner.once('start', () => {
      this.startedAt = now();
      this.total = runner.grepTotal(runner.suite);
      this.tick();
    });
    runner.on('suite', (suite) => this.begin(suite)).on('test', (test) => this.begin(test));
    runner.on('suite end', (suite) => (this.subject = suite.parent));
    linksOf(runner.suite).onStep = (frame) => {
      // The step that the spec or the feature names says more than one that it calls.
      if (frame.depth > 1 || frame.target) return;
      this.step = frame;
      this.drawSoon();
    };
    runner.prependOnceListener('end', this.close);
    listeners.add('exit', this.close);
  }

  private begin(subject: Mocha.Suite | Mocha.Test): void {
    this.subject = subject;
    this.step = undefined;
    this.drawSoon();
  }

  private readonly tick = (): void => {
    this.draw();
    // A run that has nothing left to wait for must still end.
    this.timer = setTimeout(this.tick, INTERVAL).unref();
  };

  /**
   * No timer fires while a step blocks, so the lines are also drawn as it starts. Thousands of quick steps would
   * flood the terminal that way, so such draws are rationed.
   */
  private drawSoon(): void {
    const time = now();
    this.savedDraws = Math.min(this.savedDraws + (time - this.lastEarnedAt) / INTERVAL, MOST_SAVED_DRAWS);
    this.lastEarnedAt = time;
    if (this.savedDraws < 1 || !this.timer) return;
    this.savedDraws--;
    this.draw();
  }

  private draw(): void {
    // Workers are children too, but what their tests print comes through this process.
    const ofWorkers = statusOf(this.runner).progress?.();
    if (!ofWorkers && this.children.printing > 0) return;
    const size = { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
    const paint = (colour: string, text: string): string => this.Base.color(colour, text);
    this.screen.draw(progressLines(ofWorkers ?? this.ownProgress(), now() - this.startedAt, size, paint));
  }

  private ownProgress(): Progress {
    const { tests: done = 0, failures: failed = 0 } = this.runner.stats ?? {};
    const titles = this.subject?.titlePath() ?? [];
    const step =
      this.step?.running && this.step.root.running && this.step.use ? lineOf(this.step.use) : undefined;
    return {
      done,
      failed,
      total: this.total,
      running: [titles.length > 0 || step ? { titles, step } : undefined],
    };
  }

  private readonly close = (): void => {
    listeners.remove('exit', this.close);
    clearTimeout(this.timer);
    this.timer = undefined;
    linksOf(this.runner.suite).onStep = undefined;
    this.children.close();
    this.screen.close();
    this.callOffShell();
    terminal.isTaken = false;
  };
}
