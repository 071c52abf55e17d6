// In the main process: one worker, from its start to its end. It files the worker's reports for the replay.
import type { MochaModule } from '../mocha/host';
import type { Activity } from '../mocha/run-status';
import type { Addressed } from '../run/observers';
import type { Addresses } from './addresses';
import type { Child, Exit } from './child';
import { errorOf, noteOfDeath, type Death } from './failures';
import type { Source } from './mirror';
import type { Declaration, Report, Stage, Status, TestEvent } from './protocol';
import type { Replay, Slot } from './replay';
import { Watchdog } from './watchdog';
import type { Work } from './work';

export class Member {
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
  readonly source: Source;
  /** The test or suite that it is at. */
  stage: { of: Stage['of']; subject: Addressed | undefined } = { of: 'nothing', subject: undefined };
  private wasBlocked = false;
  private readonly late: Addressed[] = [];
  private readonly openSuites = new Set<Mocha.Suite>();
  private slot: Slot<Source> | undefined = undefined;
  /** The latest event of the test that it is at. */
  private testEvent: TestEvent | undefined = undefined;
  private stageAddress = 0;

  constructor(
    readonly child: Child,
    private readonly addresses: Addresses,
    private readonly replay: Replay<Source>,
  ) {
    const at = (address: number): Addressed =>
      address < 0 ? (this.late[-address - 1] as Addressed) : addresses.at(address);
    this.source = { worker: child.number, at };
  }

  /** Makes the counterpart of a suite or test that a hook has declared in the worker. */
  addLate(
    host: MochaModule,
    { kind, parent: address, title, isPending, by, willRun }: Declaration,
  ): Addressed {
    const parent = this.source.at(address) as Mocha.Suite;
    const item = kind === 'suite' ? new host.Suite(title, parent.ctx) : new host.Test(title, () => {});
    Object.assign(item, { parent, pending: isPending, file: this.source.at(by).file }).slow(parent.slow());
    this.late.push(item);
    if (!('type' in item)) {
      parent.suites.push(item);
      return item;
    }
    parent.tests.push(item);
    if (willRun) {
      this.replay.expect(item);
      this.lateTests.push(item);
    }
    return item;
  }

  begin(stage: Stage): void {
    this.closeStage();
    if (stage.of === 'nothing') return;
    const subject = this.source.at(stage.at);
    this.stage = { of: stage.of, subject };
    this.stageAddress = stage.at;
    this.hasBegunUnit ||= stage.of === 'test';
    if ('type' in subject) this.slot = this.replay.slotOf(subject);
    else if (stage.of === 'teardown') this.slot = this.replay.tearDown(subject);
    else {
      this.slot = this.replay.enter(subject);
      this.openSuites.add(subject);
      this.entered.add(subject);
    }
  }

  file(report: Report, source = this.source): void {
    (this.slot ?? this.replay.looseSlot()).reports.push({ report, source });
    if (report.is === 'test' && report.at === this.stageAddress) this.testEvent = report;
  }

  leave(suite: Mocha.Suite): void {
    if (this.openSuites.delete(suite)) this.replay.leave(suite);
  }

  activity(): Activity | undefined {
    const { subject } = this.stage;
    return subject && { titles: subject.titlePath(), step: this.child.status()?.step };
  }

  /** Ends the worker if it is blocked. */
  check(): void {
    const verdict = this.watchdog.check(this.child.status());
    if (verdict === 'ask') this.child.send({ is: 'ping' });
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
    const file = (report: Report): void => this.file(report, { ...this.source, isStandIn: true });
    const at = this.stageAddress;
    const { testEvent } = this;
    if (!subject || !('type' in subject) || (testEvent && testEvent.event !== 'test')) {
      const served = of === 'test' ? at : undefined;
      const suite = subject && ('type' in subject ? this.addressOfParent(subject) : at);
      file({
        is: 'hook',
        event: 'fail',
        at: suite ?? 0,
        title: titleOf(of, subject, status),
        served,
        isStray: !subject,
        isLostSetUp: of === 'setup',
        error,
      });
      return undefined;
    }
    const retry = testEvent?.retry ?? this.units[0]?.retry ?? 0;
    if (!testEvent) file({ is: 'test', event: 'test', at, retry });
    const retries = mayRetry && retry < subject.retries();
    file({
      is: 'test',
      event: retries ? 'retry' : 'fail',
      at,
      retry,
      fields: { duration: 0, note: noteOfDeath(subject, status) },
      error,
    });
    if (!retries) file({ is: 'test', event: 'test end', at, retry });
    // The next attempt adds to the same slot.
    if (retries) this.slot = undefined;
    return retries ? retry + 1 : undefined;
  }

  /** Nothing more will come from it. */
  close(): void {
    this.closeStage();
    for (const suite of this.openSuites) this.leave(suite);
  }

  private addressOfParent({ parent }: Mocha.Test): number {
    const late = parent ? this.late.indexOf(parent) : -1;
    return late < 0 ? this.addresses.of(parent) : -late - 1;
  }

  private closeStage(): void {
    const { slot, stage } = this;
    if (slot && stage.subject && 'type' in stage.subject) this.replay.settle(stage.subject);
    if (slot) slot.isClosed = true;
    this.slot = this.testEvent = undefined;
    this.stage = { of: 'nothing', subject: undefined };
  }
}

function titleOf(stage: Stage['of'], subject: Addressed | undefined, status: Status | undefined): string {
  if (!subject) return 'a worker';
  if (stage === 'test') return `"after each" hook for "${subject.title}"`;
  return `"${stage === 'setup' ? 'before' : 'after'} all" hook${status?.step ? `: ${status.step}` : ''}`;
}
