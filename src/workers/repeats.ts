// `--repeat`: each unit runs several times, and each test has one result. That is the result of a repeat that has failed,
// if any has.
import type { Repeats } from '../mocha/run-status';
import type { Addresses } from '../run/addresses';
import type { HookEvent } from '../run/events';
import type { Report } from './protocol';
import { ReportGroup, SerialOrder, type Receiver } from './serial-order';

/** From the outcome that says least to the one that says most. */
const OUTCOMES = ['passed', 'flaky', 'skipped', 'not run', 'failed'] as const;

export class RepeatedOrder extends SerialOrder {
  private readonly repeats: Map<Mocha.Test, { groups: ReportGroup[]; open: number }>;
  /** By the test, or by the place of a suite's hook. */
  private readonly failures = new Map<unknown, Repeats['failures'][number]>();

  constructor(
    root: Mocha.Suite,
    tests: readonly Mocha.Test[],
    receiver: Receiver,
    private readonly count: number,
  ) {
    super(root, tests, receiver);
    this.repeats = new Map(tests.map((test) => [test, { groups: [], open: count }]));
  }

  /** A test that a hook declares runs once. */
  override groupOf(test: Mocha.Test, repeat = 0): ReportGroup {
    const groups = this.repeats.get(test)?.groups;
    if (!groups) return super.groupOf(test);
    return (groups[repeat] ??= new ReportGroup());
  }

  /** With no repeat, it settles all of them. */
  override settle(test: Mocha.Test, repeat?: number): void {
    const state = this.repeats.get(test);
    if (!state) return super.settle(test);
    if (repeat !== undefined) {
      const group = this.groupOf(test, repeat);
      if (group.isClosed) return;
      group.isClosed = true;
      if (--state.open > 0) return;
    }
    this.repeats.delete(test);
    const all = Array.from({ length: this.count }, (_, at) => state.groups[at]?.reports ?? []);
    for (const report of this.fold(test, all)) super.groupOf(test).reports.push(report);
    super.settle(test);
  }

  /** For the failure of a hook that runs once for a suite, such as a step's. Reporters hear of equal ones only once. */
  noteHookFailure({ suite, position, title, details }: HookEvent, addresses: Addresses): void {
    const titles = [...addresses.suite(suite).titlePath(), details?.note?.steps[0]?.text ?? title];
    const key = JSON.stringify([suite, position ?? title]);
    this.failures.set(key, { titles, count: Math.min((this.failures.get(key)?.count ?? 0) + 1, this.count) });
  }

  summary(): Repeats {
    return { count: this.count, failures: [...this.failures.values()] };
  }

  /** The reports of the repeat that stands for all. The record also gets the attempts of the others that have failed. */
  private fold(test: Mocha.Test, all: Report[][]): Report[] {
    const ranks = all.map(rankOf);
    const worst = Math.max(...ranks);
    const chosen = all[ranks.indexOf(worst)] ?? [];
    const failed = OUTCOMES[worst] === 'failed' ? all.filter((_, at) => ranks[at] === worst) : [];
    const repeats = { count: this.count, failed: failed.length };
    if (failed.length > 0) this.failures.set(test, { titles: test.titlePath(), count: failed.length });
    const reports = [
      ...failed
        .slice(1)
        .flat()
        .filter(({ type }) => type === 'recorded'),
      ...chosen,
    ];
    const note = `\n\n    It failed ${failed.length} of ${this.count} repeats.`;
    for (const report of reports) {
      if (report.type === 'recorded') {
        for (const each of report.suites.flatMap(({ tests }) => tests)) {
          if (each.test !== undefined) each.record.repeats = repeats;
        }
      }
      if (failed.length === 0) continue;
      if (report.type === 'stacks') report.stacks = report.stacks.map((stack) => stack + note);
      if ('error' in report && report.error?.stack) report.error.stack += note;
    }
    return reports;
  }
}

function rankOf(reports: Report[]): number {
  const outcomes = reports.flatMap((report) => {
    if (report.type === 'hook failure') return 'failed';
    return report.type === 'test result' ? (report.outcome === 'retried' ? 'flaky' : report.outcome) : [];
  });
  return Math.max(
    ...(outcomes.length > 0 ? outcomes : (['not run'] as const)).map((outcome) => OUTCOMES.indexOf(outcome)),
  );
}
