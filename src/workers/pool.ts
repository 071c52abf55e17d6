// The main process's side: it starts workers, deals them units, and replaces those that die.
import { clearTimeout, printError, setTimeout } from '../../steps/platform';
import { receivedSignal } from '../../steps/running/signals';
import { statusOf, type Progress } from '../mocha/run-status';
import type { PlannedRun } from '../plan/planned-run';
import type { PlanReader } from '../plan/reader';
import { isWithin } from '../plan/tree';
import type { Timings } from '../plan/units';
import type { Run } from '../process/run';
import type { Addresses } from '../run/addresses';
import type { Runner } from '../run/runner-interface';
import { Demand } from './demand';
import { diedLate, diedLoading, keepsDying } from './failures';
import { JOB_TIME } from './jobs';
import { readLastTimings, workOf, writeLastTimings, type Work } from './work';
import { plansOf, type ProjectPlan } from './plans';
import { PoolWorker } from './pool-worker';
import type { Declaration, Report, ToWorker } from './protocol';
import { ReportReceiver } from './receiver';
import { RepeatedOrder } from './repeats';
import type { RunFixtures } from './run-fixtures';
import { Scheduler } from './scheduler';
import { SerialOrder } from './serial-order';
import { CHECK_INTERVAL } from './watchdog';
import type { Exit, WorkerListener, WorkerProcess } from './worker-process';

export interface PoolOptions {
  size: number;
  /** How many workers start first. More than one for each core would only make all of them ready later. */
  firstWave: number;
  /** Gives the worker of a number, which may have been started already. */
  start(number: number): WorkerProcess;
  /** Whether the order of the plan is to be kept, as when it is shuffled. */
  keepsOrder: boolean;
  /** From a report. They count where this machine has none of its own. */
  timings: Timings | undefined;
  /** What each worker sets once it has loaded. */
  variables: Record<string, string | null>;
  /** Whether a worker loads a spec only when it is dealt one of its tests. */
  isLate: (spec: string) => boolean;
  mayJoin: ((tests: Mocha.Test[], running: Mocha.Test[]) => boolean) | undefined;
  /** How often each unit runs. */
  repeat: number;
  fixtures: RunFixtures;
}

/** How often in a row a worker may die while it loads. */
const LOAD_TRIES = 3;
const MOST_UNITS_IN_JOB = 500;
/** Each worker that is started gets this many addresses, for the suites and tests that its hooks declare. */
const ADDRESSES_OF_WORKER = 1e9;
/** In milliseconds. The other workers start when one of the first wave is ready, or after this time. */
const FIRST_WAVE_TIME = 500;

export class Pool {
  private readonly root: Mocha.Suite;
  private readonly reader: PlanReader;
  private readonly addresses: Addresses;
  private readonly order: SerialOrder & Partial<Pick<RepeatedOrder, 'summary' | 'noteHookFailure'>>;
  private readonly scheduler: Scheduler<Work>;
  private readonly unitCount: number;
  private readonly plans: Map<Mocha.Suite, ProjectPlan>;
  private readonly demand: Demand;
  private startedCount = 0;
  private readonly positions: Map<Mocha.Test, number>;
  private readonly lastTimings = readLastTimings();
  private readonly timings = new Map<string, number>();
  /** By number. */
  private readonly workers: PoolWorker[] = [];
  private readonly failedLoads: number[] = [];
  /** For each suite with shared setup, the first worker that was dealt a unit of it. */
  private readonly firstIn = new Map<Mocha.Suite, PoolWorker>();
  private readonly counts = { done: 0, failed: 0, total: 0 };
  /** A moving average of the milliseconds that a unit takes. */
  private pace = Infinity;
  private isStopping = false;
  private timer: NodeJS.Timeout | undefined = undefined;
  private secondWave: NodeJS.Timeout | undefined = undefined;
  private done: (() => void) | undefined = undefined;

  constructor(
    private readonly runner: Runner,
    private readonly run: Run,
    private readonly planned: PlannedRun,
    private readonly options: PoolOptions,
  ) {
    this.root = runner.suite;
    this.reader = planned.reader as PlanReader;
    this.addresses = run.addresses;
    const tests = planned.selection?.problems.length ? [] : planned.tests();
    const timings = options.keepsOrder
      ? undefined
      : new Map([...(options.timings ?? []), ...this.lastTimings]);
    const { mayJoin } = options;
    const units = workOf(this.reader, this.root, tests, timings);
    this.scheduler = new Scheduler(
      // All units come once before any comes again, so that the repeats of one seldom run side by side.
      Array.from({ length: options.repeat }, (_, repeat) =>
        units.map((unit) => ({ ...unit, repeat })),
      ).flat(),
      mayJoin &&
        ((unit, running) =>
          mayJoin(
            unit.tests,
            running.flatMap((each) => each.tests),
          )),
    );
    this.unitCount = this.scheduler.waiting;
    const receiver = new ReportReceiver(run, runner, (suite) => this.order.cut(suite));
    this.order =
      options.repeat > 1
        ? new RepeatedOrder(this.root, tests, receiver, options.repeat)
        : new SerialOrder(this.root, tests, receiver);
    this.plans = plansOf(this.root, this.reader, this.addresses, tests, options.isLate);
    this.demand = new Demand([...this.plans.keys()], this.scheduler, this.workers);
    this.positions = new Map(tests.map((test, at) => [test, at]));
    this.counts.total = tests.length * options.repeat;
  }

  /** Calls `done` when every worker has finished, and every result has been reported. */
  start(done: () => void): void {
    this.done = done;
    // Globals leak in the workers, which check for themselves.
    this.runner.checkLeaks = false;
    statusOf(this.runner).progress = () => this.progress();
    this.runner.on('abort', () => this.stop({ type: 'bail' }));
    if (this.runner.isAborted) this.stop({ type: 'bail' });
    this.startUpTo(this.options.firstWave);
    this.secondWave = setTimeout(() => this.startUpTo(this.options.size), FIRST_WAVE_TIME);
    this.check();
    this.advance();
  }

  /** No more units start, and each worker is told how to end. */
  stop(message: ToWorker): void {
    if (this.isStopping && message.type !== 'signal') return;
    this.isStopping = true;
    this.cancel(() => true);
    for (const worker of this.workers) {
      if (worker.state === 'loading') worker.dismiss();
      else worker.child.send(message);
      if (worker.state === 'ready') worker.state = 'ending';
    }
  }

  kill(): void {
    for (const { child } of this.workers) child.kill();
  }

  private progress(): Progress {
    return { ...this.counts, running: this.workers.map((worker) => worker.activity()) };
  }

  private startUpTo(size: number): void {
    const needed = Math.min(size, this.unitCount);
    while (this.workers.length < needed && !this.isStopping) {
      const root = this.demand.neediest();
      if (!root) return;
      this.startWorker(this.workers.length, root);
    }
  }

  private startWorker(number: number, root: Mocha.Suite): void {
    const worker = new PoolWorker(this.options.start(number), this.addresses, this.order, root);
    this.workers[number] = worker;
    this.scheduler.forget(number);
    const firstLateAddress = ++this.startedCount * ADDRESSES_OF_WORKER;
    worker.child.send(this.planOf(worker).message(this.options.variables, firstLateAddress));
    worker.child.listen({
      received: (message) => this.receive(worker, message),
      caughtUp: () => this.advance(),
      exited: (exit) => {
        this.noteExit(worker, exit);
        this.advance();
      },
    });
  }

  private planOf({ root }: PoolWorker): ProjectPlan {
    return this.plans.get(root) as ProjectPlan;
  }

  private readonly check = (): void => {
    for (const worker of this.workers) {
      if (worker.state === 'ready' || worker.state === 'ending') worker.check();
    }
    this.timer = setTimeout(this.check, CHECK_INTERVAL);
  };

  /** Work goes out first, so that no worker waits for the reporter. */
  private advance(): void {
    const { done, workers } = this;
    if (!done) return;
    for (const worker of workers) this.deal(worker);
    if (workers.some(({ state }) => state !== 'loading')) this.startUpTo(this.options.size);
    // A worker that has finished may still fail, as by a timer that a test has left behind.
    if (!workers.every(({ state }) => state === 'gone')) return this.order.advance();
    this.done = undefined;
    clearTimeout(this.timer);
    clearTimeout(this.secondWave);
    this.order.finish();
    statusOf(this.runner).repeats = this.order.summary?.();
    if (this.counts.failed > 0 && this.runner.failures === 0) {
      this.run.addProblem('A worker had a failure that could not be reported.');
    }
    writeLastTimings(this.lastTimings, this.timings);
    done();
  }

  private deal(worker: PoolWorker): void {
    const { scheduler } = this;
    const { child, state, root } = worker;
    const within = root === this.root ? undefined : root;
    if (
      state === 'loading' &&
      this.demand.isAllDealt(root) &&
      this.workers.some((other) => other.state !== 'loading')
    ) {
      return worker.dismiss();
    }
    if (state !== 'ready' || worker.isBusy) return;
    // Quick units go out in batches, which shrink towards the end so that the workers finish together.
    const share = this.demand.waitingIn(root) / (2 * this.options.size);
    const units = scheduler.next(
      child.number,
      Math.min(JOB_TIME / 2 / this.pace, share, MOST_UNITS_IN_JOB),
      within,
    );
    const [first] = units;
    if (!first) {
      if (!scheduler.mayEnd(within) || !this.demand.isAllDealt(root)) return;
      worker.state = 'ending';
      return child.send({ type: 'end' });
    }
    const firstIn = [...new Set([root, ...first.setups])].filter((suite) => !this.firstIn.has(suite));
    for (const suite of firstIn) this.firstIn.set(suite, worker);
    Object.assign(worker, { units, isBusy: true });
    const addressOf = (item: Mocha.Suite | Mocha.Test): number => this.addresses.of(item);
    const plan = this.planOf(worker);
    const dealt = units.map(({ tests, home, retry, repeat }) => ({
      tests: tests.map(addressOf),
      specs: plan.lateSpecsOf(tests),
      home: addressOf(home),
      retry,
      isRepeat: repeat > 0,
    }));
    const parts = worker.takeNew(dealt.flatMap(({ specs }) => specs)).map((spec) => plan.partOf(spec));
    child.send({ type: 'job', units: dealt, parts, firstIn: firstIn.map(addressOf) });
  }

  private receive(worker: PoolWorker, message: Parameters<WorkerListener['received']>[0]): void {
    switch (message.type) {
      case 'ready':
        if (worker.state === 'loading') worker.state = 'ready';
        return;
      case 'different':
      case 'skips':
      case 'load failure':
        if (!this.isStopping) this.fail(this.planOf(worker).errorOf(message, worker.child.number));
        return;
      case 'stage':
        return worker.begin(message);
      case 'left':
        return worker.leave(this.addresses.suite(message.suite));
      case 'declared':
        return this.declare(worker, message);
      case 'unit done':
        return this.endUnit(worker, message.duration);
      case 'job done':
        return this.endJob(worker);
      case 'question':
        return void this.options.fixtures
          .answer(message, this.planOf(worker).project)
          .then((answer) => worker.child.send(answer));
      case 'pong':
        return worker.watchdog.answered();
      case 'problem':
      case 'snapshot':
      case 'dependency':
      case 'warnings':
      case 'signal':
        return this.run.events.emit(message);
      case 'exiting':
        worker.ownExit = message;
        return;
      case 'finished':
        return this.noteFinish(worker, message.isInterrupted);
      default:
        return this.file(worker, message);
    }
  }

  private file(worker: PoolWorker, report: Report): void {
    worker.file(report);
    if (report.type === 'test end') this.counts.done++;
    if (report.type === 'hook failure' || (report.type === 'test result' && report.outcome === 'failed')) {
      this.noteFailure();
    }
    if (report.type === 'hook failure' && worker.stage.of !== 'test') {
      this.order.noteHookFailure?.(report, this.addresses);
    }
    if (report.type === 'cut') this.cut(worker, this.addresses.suite(report.suite));
  }

  private noteFailure(): void {
    this.counts.failed++;
    if (this.root.bail()) this.stop({ type: 'bail' });
  }

  /** As in a serial run, a hook that fails takes the rest of its suite with it. */
  private cut({ stage, units }: PoolWorker, suite: Mocha.Suite): void {
    const from = (stage.of === 'test' ? this.positions.get(stage.subject as Mocha.Test) : undefined) ?? -1;
    if (stage.of === 'test' && from < 0) return;
    this.cancel(
      ({ position, tests, repeat }) =>
        repeat === units[0]?.repeat &&
        position > from &&
        tests.every(({ parent }) => isWithin(parent, suite)),
    );
  }

  private cancel(matches: (unit: Work) => boolean): void {
    for (const { tests, repeat } of this.scheduler.cancel(matches)) {
      for (const test of tests) this.order.settle(test, repeat);
    }
  }

  private endUnit(worker: PoolWorker, duration?: number): void {
    const unit = worker.units.shift();
    worker.hasBegunUnit = false;
    if (!unit) return;
    this.scheduler.finish(unit);
    for (const test of [...unit.tests, ...worker.lateTests.splice(0)]) this.order.settle(test, unit.repeat);
    if (duration === undefined) return;
    for (const { id } of unit.planned) {
      this.timings.set(id, Math.round((duration / unit.tests.length) * 10) / 10);
    }
    this.pace = this.pace === Infinity ? duration : 0.8 * this.pace + 0.2 * duration;
  }

  private endJob(worker: PoolWorker): void {
    worker.isBusy = false;
    for (const unit of worker.units.splice(0)) this.scheduler.giveBack(unit);
    if (this.isStopping) this.cancel(() => true);
  }

  private declare(worker: PoolWorker, declaration: Declaration): void {
    const item = worker.addLate(this.runner.mocha, declaration);
    if (!('type' in item)) return;
    this.planned.addLate(item, this.addresses.suite(declaration.by));
    this.counts.total++;
  }

  private fail(error: Error): void {
    this.stop({ type: 'bail' });
    this.run.reportBeside('the workers', error);
  }

  /** It has ended its run, and its process ends next. */
  private noteFinish(worker: PoolWorker, isInterrupted: boolean): void {
    const hadWork = worker.isBusy;
    worker.state = 'finished';
    worker.close();
    this.endUnit(worker);
    this.endJob(worker);
    // Its root hook has failed, or a test has aborted its runner. A serial run of its project would end here too.
    if (hadWork && !isInterrupted) this.cancel(({ root }) => root === worker.root);
  }

  private noteExit(worker: PoolWorker, exit: Exit): void {
    const { state, child } = worker;
    const death = worker.deathOf(exit);
    worker.state = 'gone';
    if (state === 'finished' && exit.code !== 0 && !receivedSignal()) {
      this.run.reportBeside('a worker', diedLate(death));
    }
    if (state !== 'finished' && !worker.isDismissed) {
      const count = worker.entered.size > 0 ? 0 : (this.failedLoads[child.number] ?? 0) + 1;
      this.failedLoads[child.number] = count;
      if (state !== 'loading') this.recover(worker, exit);
      if (count >= LOAD_TRIES) this.fail(keepsDying(death, count));
      else if (state === 'loading') printError(`${diedLoading(death)}. Another is started.`);
    }
    // The next worker of this number takes over what is left, which may be of another project.
    const root = this.scheduler.waiting > 0 && this.demand.neediest();
    if (root) this.startWorker(child.number, root);
  }

  /** Fails what a worker was running when it died, and deals its other units again. */
  private recover(worker: PoolWorker, exit: Exit): void {
    const { of, subject } = worker.stage;
    // In a teardown that it shares, it has not come to its next unit yet.
    const unit = worker.units[0];
    const hasBegun = unit !== undefined && (worker.hasBegunUnit || of === 'setup');
    const retry = worker.reportDeath(
      worker.deathOf(exit),
      unit?.tests.length === 1 && unit.tests[0] === subject && !this.isStopping,
    );
    worker.close();
    if (unit && retry) unit.retry = retry;
    else if (hasBegun) this.endUnit(worker);
    this.endJob(worker);
    for (const [suite, first] of this.firstIn) {
      if (first === worker && !worker.entered.has(suite)) this.firstIn.delete(suite);
    }
    if (retry) return;
    if (of === 'test') this.counts.done++;
    if (of === 'setup') {
      const isOfSuite = ({ tests }: Work): boolean =>
        tests.every(({ parent }) => isWithin(parent, subject as Mocha.Suite));
      this.cancel((each) => isOfSuite(each) && (each.repeat === unit?.repeat || subject === worker.root));
    }
    this.noteFailure();
  }
}
