// In the main process: takes the workers' reports in the order of a serial run. It puts their events on the stream. For
// Mocha's reporters, it also turns them into Mocha's events about this process's own suites, hooks and tests.
import {
  currentRetryOf,
  markLostSetUp,
  markStray,
  setCurrentRetry,
  setNote,
  setServedTest,
  titleHook,
  type Runnable,
} from '../mocha/runnable';
import { extraHook } from '../mocha/runner';
import { hooksOf } from '../mocha/suite';
import type { Run } from '../process/run';
import { fromErrorData, type ErrorData } from '../run/error-data';
import type { Details, HookEvent, TestEvent, TestResult } from '../run/events';
import { reportable } from '../run/failure';
import type { Runner } from '../run/runner-interface';
import type { Report } from './protocol';
import type { Receiver } from './serial-order';

const MOCHA_EVENTS = {
  'test begin': 'test',
  'test end': 'test end',
  passed: 'pass',
  failed: 'fail',
  skipped: 'pending',
  retried: 'retry',
  'hook begin': 'hook',
  'hook end': 'hook end',
  'hook failure': 'fail',
} as const;

type Result = (TestEvent | TestResult | HookEvent) & { isLost?: boolean };

/** What is known while the reports of one test, setup or teardown are passed on. */
interface GroupState {
  /** For a setup or teardown: all that has been shown of it, by whichever worker. */
  shown: Set<string> | undefined;
  counts: Map<string, number>;
  /** Whether an earlier worker has run these hooks, and this one has added no failure. */
  isRepeat: boolean;
  errors: Error[];
  /** The worker records these when its stage ends. If it dies before that, the main process must. */
  failures: [Runnable, Error][];
}

export class ReportReceiver implements Receiver {
  /** The latest attempt at each test that is being retried. */
  private readonly attempts = new Map<Mocha.Test, Mocha.Test>();
  /** For each test that has ended a worker and gets another try, that failure. */
  private readonly deaths = new Map<Mocha.Test, ErrorData>();
  private readonly shownOfSetups = new Map<Mocha.Suite, Set<string>>();
  private readonly shownOfTeardowns = new Map<Mocha.Suite, Set<string>>();
  /** The extra hook that has begun last. */
  private extra: Mocha.Hook | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly runner: Runner,
    private readonly onCut: (suite: Mocha.Suite) => void,
  ) {}

  beginSuite(suite: Mocha.Suite): void {
    this.runner.suite = suite;
    this.tellReporters('suite', suite);
  }

  endSuite(suite: Mocha.Suite): void {
    this.runner.suite = suite;
    this.tellReporters('suite end', suite);
    this.runner.suite = suite.parent ?? suite;
  }

  open(suite: Mocha.Suite | undefined, isTeardown: boolean): (report: Report) => void {
    const bySuite = isTeardown ? this.shownOfTeardowns : this.shownOfSetups;
    const earlier = suite && bySuite.get(suite);
    const shown = suite && (earlier ?? new Set<string>());
    if (suite && shown) bySuite.set(suite, shown);
    const group: GroupState = {
      shown,
      counts: new Map(),
      isRepeat: earlier !== undefined,
      errors: [],
      failures: [],
    };
    return (report) => this.receive(report, group);
  }

  private receive(report: Report, group: GroupState): void {
    const { events, addresses } = this.run;
    switch (report.type) {
      case 'test begin':
      case 'test result':
      case 'test end':
        return this.receiveOfTest(report, group);
      case 'hook begin':
      case 'hook end':
      case 'hook failure':
        return this.receiveOfHook(report, group);
      case 'recorded':
        return events.emit({ ...report, isRepeat: group.isRepeat });
      case 'output':
        return void process[report.stream].write(
          report.isBase64 ? Buffer.from(report.text, 'base64') : report.text,
        );
      case 'stacks':
        return group.errors.forEach((error, at) => Reflect.set(error, 'stack', report.stacks[at]));
      case 'extras':
        return void Object.assign(this.attemptAt(addresses.test(report.test), report.retry), report.extras);
      case 'cut':
        // Where a setup has failed, what other workers have run after their own setup stands.
        return group.shown ? undefined : this.onCut(addresses.suite(report.suite));
      case 'affected': {
        const { tests, suites } = addresses.suite(report.suite);
        const affected = { tests, suites: report.isDeep ? suites : [] };
        return this.runner.failAffectedTests(affected, fromErrorData(report.error), report.hookTitle);
      }
      default:
        return events.emit(report);
    }
  }

  private receiveOfTest(event: (TestEvent | TestResult) & Result, group: GroupState): void {
    const declared = this.run.addresses.test(event.test);
    const test = this.attemptAt(declared, event.retry);
    Object.assign(this.runner, { test, currentRunnable: test });
    if (event.type !== 'test result') {
      return this.passOn(event, MOCHA_EVENTS[event.type], test, undefined, group);
    }

    const { outcome, error, details, isLost } = event;
    if (outcome === 'retried' && error && isLost) this.deaths.set(declared, error);
    // A retry that skips has not shown that the failure is gone. The new worker knows nothing of that failure.
    const death = outcome === 'skipped' && this.deaths.get(declared);
    if (death) return this.runner.fail(test, fromErrorData(death), true);
    apply(details, test);
    if (outcome === 'passed') test.state = 'passed';
    if (outcome === 'skipped') Object.assign(test, { state: 'pending', pending: true });
    this.passOn(event, MOCHA_EVENTS[outcome], test, revive(event, group), group);
  }

  /** As in Mocha, each retry is a clone. */
  private attemptAt(declared: Mocha.Test, retry: number): Mocha.Test {
    if (retry === 0) return declared;
    const known = this.attempts.get(declared);
    if (known && currentRetryOf(known) === retry) return known;
    const clone = declared.clone();
    setCurrentRetry(clone, retry);
    this.attempts.set(declared, clone);
    return clone;
  }

  private receiveOfHook(event: HookEvent & Result, group: GroupState): void {
    const error = revive(event, group);
    if (!isNew(event, group)) return;
    const hook = this.hookOf(event);
    const served = event.test === undefined ? undefined : this.run.addresses.test(event.test);
    setServedTest(hook, served);
    if (event.isLostSetUp) markLostSetUp(hook);
    if (hook.ctx) hook.ctx.currentTest = served && (this.attempts.get(served) ?? served);
    if (event.details) apply(event.details, hook);
    this.runner.currentRunnable = hook;
    if (error) group.isRepeat = false;
    this.passOn(event, MOCHA_EVENTS[event.type], hook, error, group);
    if (event.type !== 'hook end' || !event.position) return;
    // As the runner does. Reporters read the title of a failed step's hook when the run ends.
    delete hook.ctx?.currentTest;
    titleHook(hook);
  }

  private hookOf({ type, suite: address, position, title, isStray }: HookEvent): Mocha.Hook {
    const suite = this.run.addresses.suite(address);
    const listed = position && hooksOf(suite, position[0])[position[1]];
    if (listed) return Object.assign(listed, { originalTitle: listed.originalTitle ?? listed.title, title });
    if (type !== 'hook begin' && !isStray && this.extra?.title === title && !this.extra.state) {
      return this.extra;
    }
    const hook = extraHook(this.runner.mocha, suite, title);
    if (type === 'hook begin') this.extra = hook;
    return isStray ? markStray(hook) : hook;
  }

  private passOn(
    event: Result,
    name: (typeof MOCHA_EVENTS)[keyof typeof MOCHA_EVENTS],
    runnable: Runnable,
    error: Error | undefined,
    group: GroupState,
  ): void {
    const { run } = this;
    if (event.isLost) {
      for (const [failed, itsError] of group.failures.splice(0)) {
        for (const observer of run.observers) observer.result?.('fail', failed, itsError);
      }
      // It is a result of this process, so the observers here get it, and its event is made here.
      run.result(name, runnable, error);
    } else {
      if (name === 'fail' && error) group.failures.push([runnable, error]);
      run.events.emit(event);
    }
    this.tellReporters(name, runnable, ...(error ? [error] : []));
  }

  /** A reporter that throws must not keep the other results from being counted. */
  private tellReporters(event: string, ...args: unknown[]): void {
    try {
      this.runner.replay(event, ...args);
    } catch (error) {
      this.run.reportBeside(`the reporter, at the event "${event}"`, reportable(error));
    }
  }
}

/** Every worker in a suite runs its `before` and `after` hooks. A reporter hears of each, and of each failure, once. */
function isNew({ type, position, title, error }: HookEvent, { shown, counts }: GroupState): boolean {
  if (!shown) return true;
  const text = JSON.stringify([type, position ?? title, error?.message]);
  const count = (counts.get(text) ?? 0) + 1;
  counts.set(text, count);
  const key = `${count} ${text}`;
  return !shown.has(key) && Boolean(shown.add(key));
}

function revive(
  { error: data, isLost }: { error?: ErrorData; isLost?: boolean },
  { errors }: GroupState,
): Error | undefined {
  const error = data && fromErrorData(data);
  if (error && !isLost) errors.push(error);
  return error;
}

function apply({ duration, title, slow, note, extras }: Details, runnable: Runnable): void {
  Object.assign(runnable, extras, { duration });
  if (title !== undefined) runnable.title = title;
  if (slow !== undefined) runnable.slow(slow);
  if (note ?? 'fredastaire' in runnable) setNote(runnable, note);
}
