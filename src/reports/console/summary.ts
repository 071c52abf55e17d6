// All that is printed when a run ends.
import { statusOf } from '../../mocha/run-status';
import { noteOf, type Runnable } from '../../mocha/runnable';
import { listFailures, type Failure } from './failures';
import { linksOf } from './links';
import { isFlaky, titlePathOf } from './result-lines';

type Base = typeof Mocha.reporters.Base;

/** A run of more milliseconds than this ends with its slowest tests. */
const LONG_RUN = 10_000;
const SLOWEST_SHOWN = 3;

export class Summary {
  private knownFailing = 0;
  private flaky = 0;
  private readonly failures: Failure[] = [];
  /** The slowest first. */
  private readonly slowest: { title: string; duration: number }[] = [];

  constructor(
    private readonly Base: Base,
    private readonly runner: Mocha.Runner,
    private readonly isDryRun: boolean,
  ) {
    runner.on('pass', (test) => {
      if (noteOf(test)?.knownFailure) this.knownFailing++;
      if (isFlaky(test)) this.flaky++;
      this.noteDuration(test);
    });
    runner.on('fail', (failed: Runnable, error: Error) => {
      this.failures.push({ title: titlePathOf(failed), error });
      if (failed.type === 'test') this.noteDuration(failed);
    });
  }

  print(): void {
    const { Base, runner, knownFailing, flaky } = this;
    const { passes: passing = 0, pending = 0, failures: failing = 0, duration = 0 } = runner.stats ?? {};
    const notRun = statusOf(runner).countNotRun?.() ?? 0;
    const counts = showCounts(Base, { passing, knownFailing, flaky, pending, notRun, failing });
    const time = Base.color('light', `(${roundedTime(duration)})`);
    const lost = statusOf(runner).countFilesNotRun?.() ?? 0;
    const ofFiles =
      lost > 0 ? [Base.color('fail', `${lost} ${lost === 1 ? 'file has' : 'files have'} no results`)] : [];
    this.printLines(['', `${counts[0]} ${time}`, ...counts.slice(1), ...ofFiles]);
    if (failing > 0) listFailures(Base, this.failures);

    const lists = [...(duration > LONG_RUN ? this.showSlowest() : []), ...this.showRepeats()];
    // The counts are repeated if a list has pushed them up the screen.
    const again = failing > 0 || lists.length > 0 ? [counts.join(', ')] : [];
    const reports = (linksOf(runner.suite).reports ?? []).map((path) => `Report: ${path}`);
    this.printLines([
      '',
      ...lists,
      ...again,
      ...(this.isDryRun ? ['This was a dry run: no test was executed.'] : []),
      ...reports,
    ]);
  }

  private noteDuration(test: Runnable): void {
    const { slowest } = this;
    const { duration = 0 } = test;
    if (duration <= (slowest[SLOWEST_SHOWN - 1]?.duration ?? -1)) return;
    slowest.push({ title: titlePathOf(test), duration });
    slowest.sort((a, b) => b.duration - a.duration).splice(SLOWEST_SHOWN);
  }

  private showSlowest(): string[] {
    const lines = this.slowest.map(({ title, duration }) => {
      const time = duration < 1000 ? `${Math.round(duration)}ms` : `${(duration / 1000).toFixed(1)}s`;
      return `${this.Base.color('medium', time.padStart(7))}  ${title}`;
    });
    return lines.length > 0 ? ['Slowest tests:', ...lines, ''] : [];
  }

  private showRepeats(): string[] {
    const { repeats } = statusOf(this.runner);
    if (!repeats) return [];
    const lines = repeats.failures.map(
      ({ titles, count }) =>
        `  ${this.Base.color('fail', `failed ${count} of ${repeats.count}`)}  ${titles.join(' › ')}`,
    );
    return [`Each test was to run ${repeats.count} times${lines.length > 0 ? ':' : '.'}`, ...lines, ''];
  }

  private printLines(lines: string[]): void {
    this.Base.consoleLog('%s', lines.map((line) => line && `  ${line}`).join('\n'));
  }
}

/** The time of a run, as Mocha's own reporters round it. */
function roundedTime(milliseconds: number): string {
  const units = [
    [3_600_000, 'h'],
    [60_000, 'm'],
    [1000, 's'],
  ] as const;
  const [size, name] = units.find(([each]) => milliseconds >= each) ?? [1, 'ms'];
  return `${Math.round(milliseconds / size)}${name}`;
}

interface Counts {
  passing: number;
  /** These count as passing too. */
  knownFailing: number;
  /** These count as passing too. */
  flaky: number;
  pending: number;
  notRun: number;
  failing: number;
}

/** Such as `3 passing` and `1 failing`, in colour. Only the count of passing tests is shown when it is 0. */
function showCounts(Base: Base, counts: Counts): string[] {
  const others = [
    [counts.knownFailing, 'known failing', 'bright yellow'],
    [counts.flaky, 'flaky', 'bright yellow'],
    [counts.pending, 'pending', 'pending'],
    [counts.notRun, 'not run', 'fail'],
    [counts.failing, 'failing', 'fail'],
  ] as const;
  return [
    Base.color('green', `${counts.passing} passing`),
    ...others
      .filter(([count]) => count > 0)
      .map(([count, words, colour]) => Base.color(colour, `${count} ${words}`)),
  ];
}
