// In a worker: leads Mocha's runner through the tests of each job. All jobs are parts of one run of the root suite.
import { now, setImmediate } from '../../steps/platform';
import { takeOverSuites, type SuiteControls } from '../mocha/steering';
import { hasOnceHooks } from '../mocha/suite';
import { setCurrentRetry } from '../mocha/runnable';
import { onAbort } from '../mocha/runner';
import type { Addresses } from './addresses';
import type { Job } from './protocol';
import type { WorkerReporter } from './reporter';

/** In milliseconds. A job that turns out to take longer gives its other units back, for any worker to take. */
export const JOB_TIME = 50;

interface RunningUnit {
  /** Those that are still to run. The next is the last. */
  tests: Mocha.Test[];
  home: Mocha.Suite;
  startedAt: number;
}

export class Feeder {
  /** The suite whose `before` hooks are running. */
  private settingUp: Mocha.Suite | undefined = undefined;
  private readonly controls: SuiteControls;
  private readonly root: Mocha.Suite;
  private job: (Job & { startedAt: number }) | undefined = undefined;
  private unit: RunningUnit | undefined = undefined;
  private readonly firstIn = new Set<Mocha.Suite>();
  /** The suites whose setup has failed here. */
  private readonly broken = new Set<Mocha.Suite>();
  /** The suites whose setup has passed here. */
  private readonly served = new Set<Mocha.Suite>();
  private isEnding = false;
  private isAborted = false;
  private wake: (() => void) | undefined = undefined;

  /** @param onIdle hears whether the worker is waiting for the main process */
  constructor(
    runner: Mocha.Runner,
    private readonly addresses: Addresses,
    private readonly reporter: WorkerReporter,
    private readonly onIdle: (isIdle: boolean) => void,
  ) {
    this.root = runner.suite;
    this.controls = takeOverSuites(runner, (done) => this.awaitFirstJob(done));
    onAbort(runner, () => {
      this.isAborted = true;
      setImmediate(() => this.resume());
    });
  }

  add(job: Job): void {
    this.job = { ...job, units: job.units.toReversed(), startedAt: now() };
    for (const address of job.firstIn) this.firstIn.add(this.addresses.at(address) as Mocha.Suite);
    this.resume();
  }

  end(): void {
    this.isEnding = true;
    this.resume();
  }

  /** Whether every worker runs the hook that is running now, and another was the first to. */
  get isRepeatingSetup(): boolean {
    const { settingUp, unit } = this;
    return (
      settingUp !== undefined &&
      unit !== undefined &&
      isWithin(unit.home, settingUp) &&
      !this.firstIn.has(settingUp)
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
    if (wake) this.onIdle(false);
    wake?.();
  }

  private waitThen(wake: () => void): void {
    this.wake = wake;
    this.onIdle(true);
  }

  /** A worker that gets no work runs no hook. */
  private awaitFirstJob(done: () => void): void {
    if (this.isAborted || (this.isEnding && !this.job)) return done();
    if (!this.job) return this.waitThen(() => this.awaitFirstJob(done));
    this.beginUnit(this.job);
    this.enter(this.root, done);
  }

  private enter(suite: Mocha.Suite, done: () => void): void {
    const { reporter } = this;
    const isStaged = suite === this.root || hasOnceHooks(suite);
    let isSetUp = false;
    if (isStaged) reporter.begin('setup', suite);
    this.settingUp = suite;
    const serve = (leave: () => void): void => {
      isSetUp = true;
      this.served.add(suite);
      this.settingUp = undefined;
      // The time of the root hooks is no part of any unit's.
      if (suite === this.root && this.unit && this.job) this.unit.startedAt = this.job.startedAt = now();
      this.serve(suite, () => {
        if (isStaged) reporter.begin('teardown', suite);
        leave();
      });
    };
    this.controls.runSuite(suite, serve, () => {
      this.settingUp = undefined;
      if (!isSetUp) {
        this.broken.add(suite);
        reporter.post({ is: 'cut', at: this.addresses.of(suite) });
      }
      if (isStaged) {
        reporter.begin('nothing');
        reporter.post({ is: 'left', at: this.addresses.of(suite) });
      }
      done();
    });
  }

  /** Runs whatever comes next inside an open suite, and leaves the suite when something else does. */
  private serve(suite: Mocha.Suite, leave: () => void): void {
    const goOn = (): void => this.serve(suite, leave);
    // A loop, since tests that are skipped or dropped take no turn of the event loop, and there may be thousands.
    for (;;) {
      const { job, unit } = this;
      if (this.isAborted) return leave();
      if (!job) return this.isEnding ? leave() : this.waitThen(goOn);
      const test = unit?.tests.at(-1);
      if (!unit) this.beginUnit(job);
      else if (!test) {
        // A suite that is the unit's own must be torn down while the unit holds its locks.
        if (!isWithin(unit.home, suite)) return leave();
        this.endUnit(job, unit);
      } else if (!isWithin(test.parent, suite)) return leave();
      else if (test.parent === suite) {
        if (!this.runTest(test, unit, goOn)) return;
      } else {
        const child = childTowards(test.parent as Mocha.Suite, suite);
        if (!this.broken.has(child)) return this.enter(child, () => setImmediate(goOn));
        unit.tests.pop();
      }
    }
  }

  /** Returns true if the test has ended at once. If not, it calls `later`. */
  private runTest(test: Mocha.Test, unit: RunningUnit, later: () => void): boolean {
    let hasEnded = false;
    let hasReturned = false;
    unit.tests.pop();
    this.reporter.begin('test', test);
    this.controls.runTest(test, (cut) => {
      if (cut) {
        unit.tests = unit.tests.filter(({ parent }) => !isWithin(parent, cut));
        this.reporter.post({ is: 'cut', at: this.addresses.of(cut) });
      }
      hasEnded = true;
      if (hasReturned) later();
    });
    hasReturned = true;
    return hasEnded;
  }

  private beginUnit(job: Job): void {
    const { tests: addresses, home, retry } = job.units.pop() as Job['units'][number];
    const tests = addresses.map((address) => this.addresses.at(address) as Mocha.Test).reverse();
    if (retry) for (const test of tests) setCurrentRetry(test, retry);
    this.unit = { tests, home: this.addresses.at(home) as Mocha.Suite, startedAt: now() };
  }

  private endUnit(job: Job & { startedAt: number }, unit: RunningUnit): void {
    const time = now();
    this.unit = undefined;
    this.reporter.begin('nothing');
    this.reporter.post({ is: 'unit done', duration: Math.round((time - unit.startedAt) * 100) / 100 });
    if (job.units.length > 0 && time - job.startedAt < JOB_TIME) return;
    this.job = undefined;
    this.reporter.post({ is: 'job done' });
    this.reporter.flushResults();
  }
}

/** Whether `inner` is `outer`, or lies in it. */
export function isWithin(inner: Mocha.Suite | undefined, outer: Mocha.Suite): boolean {
  let suite = inner;
  while (suite && suite !== outer) suite = suite.parent;
  return suite !== undefined;
}

function childTowards(inner: Mocha.Suite, outer: Mocha.Suite): Mocha.Suite {
  return inner.parent === outer || !inner.parent ? inner : childTowards(inner.parent, outer);
}
