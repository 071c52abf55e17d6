// The main process's side: it starts workers, deals them units, and replaces those that die.
import { clearTimeout, printError, setTimeout } from '../../steps/platform';
import { interruptAll, receivedSignal, type Signal } from '../../steps/running/signals';
import { addWarning } from '../../steps/warnings';
import type { MochaModule } from '../mocha/host';
import { statusOf, type Progress } from '../mocha/run-status';
import { onAbort } from '../mocha/runner';
import type { PlannedRun } from '../plan/planned-run';
import type { PlanReader } from '../plan/reader';
import type { Timings } from '../plan/units';
import type { Run } from '../process/run';
import { Addresses } from './addresses';
import type { Child, Exit } from './child';
import { diedLate, diedLoading, differentTests, keepsDying, skippedTest } from './failures';
import { isWithin, JOB_TIME } from './feeder';
import { readLastTimings, writeLastTimings } from './last-timings';
import { Member } from './member';
import { Mirror, type Source } from './mirror';
import type { Declaration, FromWorker, Report, ToWorker } from './protocol';
import { Replay } from './replay';
import { Scheduler } from './scheduler';
import { CHECK_INTERVAL } from './watchdog';
import { workOf, type Work } from './work';

export interface PoolOptions {
  size: number;
  /** How many workers start first. More than one for each core would only make all of them ready later. */
  firstWave: number;
  /** Gives the worker of a number, which may have been started already. */
  start(number: number): Child;
  /** Whether the order of the plan is to be kept, as when it is shuffled. */
  keepsOrder: boolean;
  /** From a report. They count where this machine has none of its own. */
  timings: Timings | undefined;
  /** What each worker sets once it has loaded. */
  variables: Record<string, string | null>;
  /** Whether the process will exit as soon as the run ends. */
  exits: boolean;
  mayJoin: ((tests: Mocha.Test[], running: Mocha.Test[]) => boolean) | undefined;
}

/** How often in a row a worker may die while it loads. */
const LOAD_TRIES = 3;
const MOST_UNITS_IN_JOB = 500;
/** In milliseconds. The other workers start when one of the first wave is ready, or after this time. */
const FIRST_WAVE_TIME = 500;

export class Pool {
  private readonly root: Mocha.Suite;
  private readonly reader: PlanReader;
  private readonly addresses: Addresses;
  private readonly replay: Replay<Source>;
  private readonly scheduler: Scheduler<Work>;
  private readonly unitCount: number;
  private readonly plan: ToWorker;
  private readonly positions: Map<Mocha.Test, number>;
  private readonly lastTimings = readLastTimings();
  private readonly timings = new Map<string, number>();
  /** By number. */
  private readonly members: Member[] = [];
  private readonly failedLoads: number[] = [];
  /** For each suite with shared setup, the first worker that was dealt a unit of it. */
  private readonly firstIn = new Map<Mocha.Suite, Member>();
  private readonly counts = { done: 0, failed: 0, total: 0 };
  /** A moving average of the milliseconds that a unit takes. */
  private pace = Infinity;
  private isStopping = false;
  private timer: NodeJS.Timeout | undefined = undefined;
  private secondWave: NodeJS.Timeout | undefined = undefined;
  private done: (() => void) | undefined = undefined;

  constructor(
    private readonly host: MochaModule,
    private readonly runner: Mocha.Runner,
    private readonly run: Run,
    private readonly planned: PlannedRun,
    private readonly options: PoolOptions,
  ) {
    this.root = runner.suite;
    this.reader = planned.reader as PlanReader;
    this.addresses = new Addresses(this.reader);
    const tests = planned.selection?.problems.length ? [] : planned.tests();
    const timings = options.keepsOrder
      ? undefined
      : new Map([...(options.timings ?? []), ...this.lastTimings]);
    const { mayJoin } = options;
    this.scheduler = new Scheduler(
      workOf(this.reader, this.root, tests, timings),
      mayJoin &&
        ((unit, running) =>
          mayJoin(
            unit.tests,
            running.flatMap((each) => each.tests),
          )),
    );
    this.unitCount = this.scheduler.waiting;
    this.replay = new Replay(
      this.root,
      tests,
      new Mirror(host, runner, run, (suite) => this.replay.cut(suite)),
    );
    this.plan = {
      is: 'plan',
      digest: this.addresses.digest(),
      variables: options.variables,
      tests: tests.map((test) => this.addresses.of(test)),
      skipped: tests.filter((test) => test.isPending()).map((test) => this.addresses.of(test)),
    };
    this.positions = new Map(tests.map((test, at) => [test, at]));
    this.counts.total = tests.length;
  }

  /** Calls `done` when every worker has finished, and every result has been reported. */
  start(done: () => void): void {
    this.done = done;
    // Globals leak in the workers, which check for themselves.
    this.runner.checkLeaks = false;
    statusOf(this.runner).progress = () => this.progress();
    onAbort(this.runner, () => this.stop({ is: 'bail' }));
    if (this.planned.isAborted) this.stop({ is: 'bail' });
    this.hireUpTo(this.options.firstWave);
    this.secondWave = setTimeout(() => this.hireUpTo(this.options.size), FIRST_WAVE_TIME);
    this.check();
    this.advance();
  }

  /** No more units start, and each worker is told how to end. */
  stop(message: ToWorker): void {
    if (this.isStopping && message.is !== 'signal') return;
    this.isStopping = true;
    this.cancel(() => true);
    for (const member of this.members) {
      if (member.state === 'loading') member.dismiss();
      else member.child.send(message);
      if (member.state === 'ready') member.state = 'ending';
    }
  }

  kill(): void {
    for (const { child } of this.members) child.kill();
  }

  private progress(): Progress {
    return { ...this.counts, running: this.members.map((member) => member.activity()) };
  }

  private hireUpTo(size: number): void {
    const needed = Math.min(size, this.unitCount);
    while (this.members.length < needed && !this.isStopping && !this.isAllDealt()) {
      this.hire(this.members.length);
    }
  }

  private hire(number: number): void {
    const member = new Member(this.options.start(number), this.addresses, this.replay);
    this.members[number] = member;
    member.child.send(this.plan);
    member.child.listen({
      received: (message) => this.receive(member, message),
      caughtUp: () => this.advance(),
      exited: (exit) => {
        this.bury(member, exit);
        this.advance();
      },
    });
  }

  private readonly check = (): void => {
    for (const member of this.members) {
      if (member.state === 'ready' || member.state === 'ending') member.check();
    }
    this.timer = setTimeout(this.check, CHECK_INTERVAL);
  };

  /** Work goes out first, so that no worker waits for the reporter. */
  private advance(): void {
    const { done, members } = this;
    if (!done) return;
    for (const member of members) this.deal(member);
    if (members.some(({ state }) => state !== 'loading')) this.hireUpTo(this.options.size);
    const isOver = ({ state }: Member): boolean =>
      state === 'gone' || (state === 'finished' && !this.options.exits);
    if (!members.every(isOver)) return this.replay.advance();
    this.done = undefined;
    clearTimeout(this.timer);
    clearTimeout(this.secondWave);
    this.replay.finish();
    if (this.counts.failed > 0 && this.runner.failures === 0) {
      this.run.addProblem('A worker had a failure that could not be reported.');
    }
    writeLastTimings(this.lastTimings, this.timings);
    done();
  }

  private deal(member: Member): void {
    const { scheduler } = this;
    const { child, state } = member;
    if (state === 'loading' && this.isAllDealt() && this.members.some((other) => other.state !== 'loading')) {
      return member.dismiss();
    }
    if (state !== 'ready' || member.isBusy) return;
    // Quick units go out in batches, which shrink towards the end so that the workers finish together.
    const share = scheduler.waiting / (2 * this.options.size);
    const units = scheduler.next(child.number, Math.min(JOB_TIME / 2 / this.pace, share, MOST_UNITS_IN_JOB));
    const [first] = units;
    if (!first) {
      if (!scheduler.mayEnd || !this.isAllDealt()) return;
      member.state = 'ending';
      return child.send({ is: 'end' });
    }
    const firstIn = [this.root, ...first.setups].filter((suite) => !this.firstIn.has(suite));
    for (const suite of firstIn) this.firstIn.set(suite, member);
    Object.assign(member, { units, isBusy: true });
    const addressOf = (item: Mocha.Suite | Mocha.Test): number => this.addresses.of(item);
    child.send({
      is: 'job',
      units: units.map(({ tests, home, retry }) => ({
        tests: tests.map(addressOf),
        home: addressOf(home),
        retry,
      })),
      firstIn: firstIn.map(addressOf),
    });
  }

  /** A worker may give back the rest of a batch. If a worker dies, its replacement takes what it leaves. */
  private isAllDealt(): boolean {
    return this.scheduler.waiting === 0 && this.members.every(({ units }) => units.length <= 1);
  }

  private receive(member: Member, message: FromWorker): void {
    switch (message.is) {
      case 'ready':
        if (member.state === 'loading') member.state = 'ready';
        return;
      case 'different':
        if (!this.isStopping) this.fail(differentTests(member.child.number, this.addresses, message.tests));
        return;
      case 'skips':
        if (!this.isStopping) this.fail(skippedTest(member.child.number, this.addresses.at(message.at)));
        return;
      case 'stage':
        return member.begin(message);
      case 'left':
        return member.leave(member.source.at(message.at) as Mocha.Suite);
      case 'declared':
        return this.declare(member, message);
      case 'unit done':
        return this.endUnit(member, message.duration);
      case 'job done':
        return this.endJob(member);
      case 'pong':
        return member.watchdog.answered();
      case 'warnings':
        return message.warnings.forEach(addWarning);
      case 'exiting':
        member.ownExit = message;
        return;
      case 'finished':
        return this.retire(member, message.problems, message.signal);
      case 'status':
      case 'secrets':
        return;
      default:
        return this.file(member, message);
    }
  }

  private file(member: Member, report: Report): void {
    // It comes from a worker that lingers after the run.
    if (!this.done && report.is === 'output') return void process[report.stream].write(report.text);
    member.file(report);
    if (report.is === 'test' && report.event === 'test end') this.counts.done++;
    if ((report.is === 'test' || report.is === 'hook') && report.event === 'fail') this.noteFailure();
    if (report.is === 'cut') this.cut(member, member.source.at(report.at) as Mocha.Suite);
  }

  private noteFailure(): void {
    this.counts.failed++;
    if (this.root.bail()) this.stop({ is: 'bail' });
  }

  /** As in a serial run, a hook that fails takes the rest of its suite with it. */
  private cut({ stage }: Member, suite: Mocha.Suite): void {
    const from = (stage.of === 'test' ? this.positions.get(stage.subject as Mocha.Test) : undefined) ?? -1;
    if (stage.of === 'test' && from < 0) return;
    this.cancel(
      ({ position, tests }) => position > from && tests.every(({ parent }) => isWithin(parent, suite)),
    );
  }

  private cancel(matches: (unit: Work) => boolean): void {
    for (const { tests } of this.scheduler.cancel(matches)) {
      for (const test of tests) this.replay.settle(test);
    }
  }

  private endUnit(member: Member, duration?: number): void {
    const unit = member.units.shift();
    member.hasBegunUnit = false;
    if (!unit) return;
    this.scheduler.finish(unit);
    for (const test of [...unit.tests, ...member.lateTests.splice(0)]) this.replay.settle(test);
    if (duration === undefined) return;
    for (const { id } of unit.planned) {
      this.timings.set(id, Math.round((duration / unit.tests.length) * 10) / 10);
    }
    this.pace = this.pace === Infinity ? duration : 0.8 * this.pace + 0.2 * duration;
  }

  private endJob(member: Member): void {
    member.isBusy = false;
    for (const unit of member.units.splice(0)) this.scheduler.giveBack(unit);
    if (this.isStopping) this.cancel(() => true);
  }

  private declare(member: Member, declaration: Declaration): void {
    const item = member.addLate(this.host, declaration);
    if (!('type' in item)) return;
    this.planned.addLate(item, member.source.at(declaration.by) as Mocha.Suite);
    this.counts.total++;
  }

  private fail(error: Error): void {
    this.stop({ is: 'bail' });
    this.run.reportBeside('the workers', error);
  }

  /** It has ended its run. As a serial run's process would, it may stay alive for what its tests have left open. */
  private retire(member: Member, problems: string[], signal: Signal | undefined): void {
    const hadWork = member.isBusy;
    member.state = 'finished';
    member.close();
    this.endUnit(member);
    this.endJob(member);
    for (const problem of problems) this.run.addProblem(problem);
    if (signal) interruptAll(signal);
    // Its root hook has failed, or a test has aborted its runner. A serial run would end here too.
    else if (hadWork) this.cancel(() => true);
  }

  private bury(member: Member, exit: Exit): void {
    const { state, child } = member;
    const death = member.deathOf(exit);
    member.state = 'gone';
    if (member.isDismissed) return;
    if (state === 'finished') {
      if (exit.code !== 0 && !receivedSignal()) this.run.reportBeside('a worker', diedLate(death));
      return;
    }
    const count = member.entered.size > 0 ? 0 : (this.failedLoads[child.number] ?? 0) + 1;
    this.failedLoads[child.number] = count;
    if (state !== 'loading') this.recover(member, exit);
    if (count >= LOAD_TRIES) this.fail(keepsDying(death, count));
    else if (state === 'loading') printError(`${diedLoading(death)}. Another is started.`);
    if (this.scheduler.waiting > 0) this.hire(child.number);
  }

  /** Fails what a worker was running when it died, and deals its other units again. */
  private recover(member: Member, exit: Exit): void {
    const { of, subject } = member.stage;
    // In a teardown that it shares, it has not come to its next unit yet.
    const unit = member.units[0];
    const hasBegun = unit !== undefined && (member.hasBegunUnit || of === 'setup');
    const retry = member.reportDeath(
      member.deathOf(exit),
      unit?.tests.length === 1 && unit.tests[0] === subject && !this.isStopping,
    );
    member.close();
    this.scheduler.forget(member.child.number);
    if (unit && retry) unit.retry = retry;
    else if (hasBegun) this.endUnit(member);
    this.endJob(member);
    for (const [suite, first] of this.firstIn) {
      if (first === member && !member.entered.has(suite)) this.firstIn.delete(suite);
    }
    if (retry) return;
    if (of === 'test') this.counts.done++;
    if (of === 'setup') {
      this.cancel(({ tests }) => tests.every(({ parent }) => isWithin(parent, subject as Mocha.Suite)));
    }
    this.noteFailure();
  }
}
