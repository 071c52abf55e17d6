// In a worker: leads the runner through the tests of each job. All jobs are parts of one run of the root suite.
import { now, setImmediate } from '../../steps/platform';
import { isWithin } from '../plan/tree';
import { setCurrentRetry } from '../mocha/runnable';
import { hasOnceHooks, hooksOf } from '../mocha/suite';
import type { Address, Addressed, Addresses } from '../run/addresses';
import { turn, wait, type Routine } from '../run/routine';
import type { Runner } from '../run/runner-interface';
import type { Outbox } from './outbox';
import type { Job, Stage } from './protocol';
import type { WorkerSpecs } from './worker-specs';

/** In milliseconds. A job that turns out to take longer gives its other units back, for any worker to take. */
export const JOB_TIME = 50;
/** Pending tests take no turn of the event loop, so a long row of them needs a fresh stack. */
const MOST_TESTS_IN_A_ROW = 100;

type RunningJob = Job & { startedAt: number };

interface RunningUnit {
  /** Those that are still to run. The next is the last. */
  tests: Mocha.Test[];
  home: Mocha.Suite;
  isRepeat: boolean;
  startedAt: number;
}

export class JobRunner {
  /** The suite whose `before` hooks are running. */
  private settingUp: Mocha.Suite | undefined = undefined;
  private readonly root: Mocha.Suite;
  private job: RunningJob | undefined = undefined;
  private unit: RunningUnit | undefined = undefined;
  private readonly firstIn = new Set<Address>();
  /** The suites whose setup has failed here. */
  private readonly broken = new Set<Mocha.Suite>();
  /** The suites whose setup has passed here. */
  private readonly served = new Set<Mocha.Suite>();
  private isEnding = false;
  private testCount = 0;
  private wake: (() => void) | undefined = undefined;

  constructor(
    private readonly runner: Runner,
    private readonly addresses: Addresses,
    private readonly outbox: Outbox,
    private readonly specs: WorkerSpecs,
    private readonly beginStage: (of: Stage['of'], subject?: Addressed) => void,
  ) {
    this.root = runner.suite;
    runner.on('abort', () => setImmediate(() => this.resume()));
  }

  /** Ends when the main process has no more jobs. A worker that gets none runs no hook. */
  *run(): Routine {
    const job = yield* this.awaitJob();
    if (job && (yield* this.beginUnit(job))) yield* this.visit(this.root);
  }

  add(job: Job): void {
    this.job = { ...job, units: job.units.toReversed(), startedAt: now() };
    for (const address of job.firstIn) this.firstIn.add(address);
    this.specs.expect(job.parts);
    this.resume();
  }

  end(): void {
    this.isEnding = true;
    this.resume();
  }

  /** Whether the code that is running now has run before: in another worker, or for an earlier repeat. */
  get isRepeatingSetup(): boolean {
    const { settingUp, unit } = this;
    if (unit?.isRepeat && !(settingUp && isWithin(unit.home, settingUp))) return true;
    return (
      settingUp !== undefined &&
      unit !== undefined &&
      isWithin(unit.home, settingUp) &&
      !this.firstIn.has(this.addresses.of(settingUp))
    );
  }

  /**
   * Adds a test that has been declared during the run to the running unit. Returns false if Mocha would never get to it:
   * Mocha takes a suite's own tests once, right after its `before` hooks.
   */
  addLate(test: Mocha.Test): boolean {
    const tests = this.unit?.tests;
    const parent = test.parent as Mocha.Suite;
    if (!tests || (this.served.has(parent) && parent !== this.settingUp)) return false;
    // It comes after the other tests of its suite, or else after all in the nearest suite around that is in use.
    let at = tests.findIndex((other) => other.parent === parent);
    for (
      let suite: Mocha.Suite | undefined = parent;
      at < 0 && suite && parent !== this.settingUp;
      suite = suite.parent
    ) {
      const around = suite;
      at = tests.findIndex((other) => isWithin(other.parent, around));
    }
    tests.splice(at < 0 ? tests.length : at, 0, test);
    return true;
  }

  private resume(): void {
    const { wake } = this;
    this.wake = undefined;
    wake?.();
  }

  /** Undefined if the worker is to end. */
  private *awaitJob(): Routine<RunningJob | undefined> {
    while (!this.job && !this.isEnding && !this.runner.isAborted) {
      const stopWaiting = this.outbox.waitForMain();
      yield* wait((wake) => (this.wake = wake));
      stopWaiting();
    }
    return this.runner.isAborted ? undefined : this.job;
  }

  private *visit(suite: Mocha.Suite): Routine {
    const isStaged = suite === this.root || hasOnceHooks(suite);
    const address = this.addresses.of(suite);
    let isSetUp = false;
    if (isStaged) this.beginStage('setup', suite);
    this.settingUp = suite;
    const restoreSkips = rememberSkips([...suite.tests, ...suite.suites, ...hooksOf(suite, 'beforeAll')]);
    yield* this.runner.visit(suite, () => {
      isSetUp = true;
      return this.runContents(suite, isStaged);
    });
    restoreSkips();
    this.settingUp = undefined;
    if (!isSetUp) {
      this.broken.add(suite);
      this.outbox.post({ type: 'cut', suite: address });
    }
    if (!isStaged) return;
    this.beginStage('nothing');
    this.outbox.post({ type: 'left', suite: address });
  }

  /** Runs whatever comes next inside an open suite, until something else comes next. */
  private *runContents(suite: Mocha.Suite, isStaged: boolean): Routine<undefined> {
    this.served.add(suite);
    this.settingUp = undefined;
    // The time of the root hooks is no part of any unit's.
    if (suite === this.root && this.unit && this.job) this.unit.startedAt = this.job.startedAt = now();

    for (let job = yield* this.awaitJob(); job; job = yield* this.awaitJob()) {
      const unit = this.unit ?? (yield* this.beginUnit(job));
      if (!unit) break;
      const test = unit.tests.at(-1);
      // A suite that is the unit's own must be torn down while the unit holds its locks.
      if (!isWithin(test ? test.parent : unit.home, suite)) break;
      if (!test) this.endUnit(job, unit);
      else if (test.parent === suite) yield* this.runTest(test, suite, unit);
      else {
        const child = childTowards(test.parent as Mocha.Suite, suite);
        if (this.broken.has(child)) unit.tests.pop();
        else yield* this.visit(child);
      }
    }
    if (isStaged) this.beginStage('teardown', suite);
  }

  private *runTest(test: Mocha.Test, suite: Mocha.Suite, unit: RunningUnit): Routine {
    unit.tests.pop();
    if (++this.testCount % MOST_TESTS_IN_A_ROW === 0) yield* turn();
    this.beginStage('test', test);
    const restoreSkips = rememberSkips([test]);
    const failed = yield* this.runner.runSome(suite, [test]);
    restoreSkips();
    if (!failed) return;
    unit.tests = unit.tests.filter(({ parent }) => !isWithin(parent, failed));
    this.outbox.post({ type: 'cut', suite: this.addresses.of(failed) });
  }

  /** Undefined if the worker is to end, as when a spec of the unit has not loaded. */
  private *beginUnit(job: Job): Routine<RunningUnit | undefined> {
    const { tests: addresses, specs, home, retry = 0, isRepeat } = job.units.pop() as Job['units'][number];
    for (const spec of specs) {
      yield* this.specs.load(spec);
      if (this.runner.isAborted) return undefined;
    }
    const tests = addresses.map((address) => this.addresses.test(address)).reverse();
    for (const test of tests) {
      setCurrentRetry(test, retry);
      test.state = undefined;
    }
    this.unit = { tests, home: this.addresses.suite(home), isRepeat, startedAt: now() };
    return this.unit;
  }

  private endUnit(job: RunningJob, unit: RunningUnit): void {
    const time = now();
    this.unit = undefined;
    // A repeat of the unit sets its own suites up anew.
    for (const suite of this.broken) if (!isWithin(unit.home, suite)) this.broken.delete(suite);
    this.beginStage('nothing');
    this.outbox.post({ type: 'unit done', duration: Math.round((time - unit.startedAt) * 100) / 100 });
    if (job.units.length > 0 && time - job.startedAt < JOB_TIME) return;
    this.job = undefined;
    this.outbox.send({ type: 'job done' });
  }
}

/** A skip or a failed step marks these as pending. The function that it returns undoes that, so that a repeat runs them. */
function rememberSkips(items: { pending: boolean }[]): () => void {
  const declared = items.filter(({ pending }) => !pending);
  return () => declared.forEach((item) => (item.pending = false));
}

function childTowards(inner: Mocha.Suite, outer: Mocha.Suite): Mocha.Suite {
  return inner.parent === outer || !inner.parent ? inner : childTowards(inner.parent, outer);
}
