// In the main process: what the pool knows of one worker, from its start to its end. It files each of the worker's
// reports under the test, setup or teardown that the worker is at.
import type { MochaModule } from '../mocha/host';
import type { Activity } from '../mocha/run-status';
import type { Addressed, Addresses } from '../run/addresses';
import type { TestEvent, TestResult } from '../run/events';
import { errorOf, noteOfDeath, type Death } from './failures';
import type { Declaration, Report, Stage, Status } from './protocol';
import type { ReportGroup, SerialOrder } from './serial-order';
import { Watchdog } from './watchdog';
import type { Work } from './work';
import type { Exit, WorkerProcess } from './worker-process';

export class PoolWorker {
  state: 'loading' | 'ready' | 'ending' | 'finished' | 'gone' = 'loading';
  /** The units of its job that are not done, the running one first. */
  units: Work[] = [];
  /** Whether it has a job. */
  isBusy = false;
  /** The tests that have been declared during the running unit. */
  lateTests: Mocha.Test[] = [];
  /** What it has said of its end. The check at exit may change the code afterwards. */
  ownExit: { code: number; isDrained: boolean } | undefined = undefined;
  isDismissed = false;
  /** Whether it has come to a test of its running unit. */
  hasBegunUnit = false;
  /** The suites with hooks that it has been in. */
  readonly entered = new Set<Mocha.Suite>();
  readonly watchdog = new Watchdog();
  /** The test or suite that it is at. */
  stage: { of: Stage['of']; subject: Addressed | undefined } = { of: 'nothing', subject: undefined };
  private readonly specs = new Set<string>();
  private wasBlocked = false;
  private readonly openSuites = new Set<Mocha.Suite>();
  /** The repeat that its stage belongs to. */
  private repeat = 0;
  private group: ReportGroup | undefined = undefined;
  /** The latest event of the test that it is at. */
  private testEvent: TestEvent | TestResult | undefined = undefined;

  constructor(
    readonly child: WorkerProcess,
    private readonly addresses: Addresses,
    private readonly order: SerialOrder,
    /** What its root stands for: the root, or the suite of the one project that it serves. */
    readonly root: Mocha.Suite,
  ) {}

  /** Those of the specs that it has not been told of yet. */
  takeNew(specs: string[]): string[] {
    return specs.filter((spec) => !this.specs.has(spec) && this.specs.add(spec));
  }

  /** Makes the counterpart of a suite or test that a hook has declared in the worker. */
  addLate(
    host: MochaModule,
    { kind, at, parent: address, title, isPending, by, willRun }: Declaration,
  ): Addressed {
    const parent = this.addresses.suite(address);
    const item = kind === 'suite' ? new host.Suite(title, parent.ctx) : new host.Test(title, () => {});
    Object.assign(item, { parent, pending: isPending, file: this.addresses.at(by).file }).slow(parent.slow());
    this.addresses.add(item, at);
    if (!('type' in item)) {
      parent.suites.push(item);
      return item;
    }
    parent.tests.push(item);
    if (willRun) {
      this.order.expect(item);
      this.lateTests.push(item);
    }
    return item;
  }

  begin(stage: Stage): void {
    this.closeStage();
    if (stage.of === 'nothing') return;
    const subject = this.addresses.at(stage.at);
    this.stage = { of: stage.of, subject };
    this.repeat = this.units[0]?.repeat ?? 0;
    this.hasBegunUnit ||= stage.of === 'test';
    if ('type' in subject) this.group = this.order.groupOf(subject, this.repeat);
    else if (stage.of === 'teardown') this.group = this.order.tearDown(subject);
    else {
      this.group = this.order.enter(subject);
      this.openSuites.add(subject);
      this.entered.add(subject);
    }
  }

  file(report: Report): void {
    (this.group ?? this.order.looseGroup()).reports.push(report);
    const isOfTest =
      report.type === 'test begin' || report.type === 'test result' || report.type === 'test end';
    if (isOfTest && this.addresses.at(report.test) === this.stage.subject) this.testEvent = report;
  }

  leave(suite: Mocha.Suite): void {
    if (this.openSuites.delete(suite)) this.order.leave(suite);
  }

  activity(): Activity | undefined {
    const { subject } = this.stage;
    return subject && { titles: subject.titlePath(), step: this.child.status()?.step };
  }

  /** Ends the worker if it is blocked. */
  check(): void {
    const verdict = this.watchdog.check(this.child.status());
    if (verdict === 'ask') this.child.send({ type: 'ping' });
    if (verdict !== 'blocked') return;
    this.wasBlocked = true;
    this.child.kill();
  }

  /** For a worker that is still loading, when no work is left for it. */
  dismiss(): void {
    this.state = 'ending';
    this.isDismissed = true;
    this.child.kill();
  }

  deathOf(exit: Exit): Death {
    return {
      ...exit,
      worker: this.child.number,
      wasBlocked: this.wasBlocked,
      isDrained: false,
      ...this.ownExit,
    };
  }

  /**
   * Reports its death as the failure of what it was running. Returns the number of the next attempt, if that was a test
   * which may have one.
   */
  reportDeath(death: Death, mayRetry: boolean): number | undefined {
    const { of, subject } = this.stage;
    const status = this.child.status();
    const error = errorOf(death, status, subject);
    const { addresses, testEvent } = this;
    const isLost = true;
    if (!subject || !('type' in subject) || (testEvent && testEvent.type !== 'test begin')) {
      this.file({
        type: 'hook failure',
        suite: addresses.of(subject && 'type' in subject ? subject.parent : subject),
        title: titleOf(of, subject, status),
        test: of === 'test' ? addresses.of(subject) : undefined,
        isStray: !subject,
        isLostSetUp: of === 'setup',
        error,
        isLost,
      });
      return undefined;
    }

    const retry = testEvent?.retry ?? this.units[0]?.retry ?? 0;
    const attempt = { test: addresses.of(subject), retry, isLost };
    const retries = mayRetry && retry < subject.retries();
    const details = { duration: 0, note: noteOfDeath(subject, status) };
    if (!testEvent) this.file({ type: 'test begin', ...attempt });
    this.file({ type: 'test result', ...attempt, outcome: retries ? 'retried' : 'failed', details, error });
    // The next attempt adds to the same group, which must stay open.
    if (retries) this.group = undefined;
    else this.file({ type: 'test end', ...attempt });
    return retries ? retry + 1 : undefined;
  }

  /** Nothing more will come from it. */
  close(): void {
    this.closeStage();
    for (const suite of this.openSuites) this.leave(suite);
  }

  private closeStage(): void {
    const { group, stage } = this;
    if (group && stage.subject && 'type' in stage.subject) this.order.settle(stage.subject, this.repeat);
    if (group) group.isClosed = true;
    this.group = this.testEvent = undefined;
    this.stage = { of: 'nothing', subject: undefined };
  }
}

function titleOf(stage: Stage['of'], subject: Addressed | undefined, status: Status | undefined): string {
  if (!subject) return 'a worker';
  if (stage === 'test') return `"after each" hook for "${subject.title}"`;
  return `"${stage === 'setup' ? 'before' : 'after'} all" hook${status?.step ? `: ${status.step}` : ''}`;
}
