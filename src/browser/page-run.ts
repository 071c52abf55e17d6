import { codedError } from '../../steps/errors';
import { takeMistakes, takeWarnings } from '../../steps/warnings';
import { fail, guardFailing, showFailuresInTree, takeStrayErrors } from '../mocha/failing';
import type { MochaModule, RunOptions } from '../mocha/host';
import { markStray } from '../mocha/runnable';
import { extraHook, interceptHooks, passesGrep } from '../mocha/runner';
import { printWarnings } from '../process/ending';
import { onRejection, onUncaught } from '../process/stray-errors';
import type { Call } from '../run/call';
import { Dispatcher, type DispatchHost } from '../run/dispatcher';
import { flakyGuard } from '../run/flaky';
import type { Observer } from '../run/observers';
import { reportable } from '../run/verdict';
import { leftRunningGuard } from './left-running';
import type { LoadErrors } from './load-errors';
import { showSteps, showWarnings } from './mocha-page';
import { printError, setImmediate, setTimeout } from './platform';
import { page, thrownIn, type FailureEvent } from './platform/page';
import { beginWork, endWork } from './substitutes/process';

/**
 * One run of Mocha in a page. A page has no exit code, and test runners read the tree of suites or the runner's events.
 * So whatever fails the run is reported as a failed hook.
 */
export class PageRun implements DispatchHost {
  readonly observers: Observer[];
  private readonly dispatcher: Dispatcher;
  private phase: 'waiting' | 'testing' | 'over' = 'waiting';

  constructor(
    private readonly host: MochaModule,
    private readonly runner: Mocha.Runner,
    options: RunOptions,
    private readonly loadErrors: LoadErrors,
  ) {
    const guard = leftRunningGuard((what, error) => this.reportBeside(what, error));
    this.observers = [guard, flakyGuard('serial')].filter((observer) => observer !== undefined);
    beginWork(this);
    runner.setMaxListeners(0);
    guardFailing(runner);
    showFailuresInTree(runner);
    // Mocha never calls its listener of rejections in a browser.
    takeStrayErrors(
      runner,
      (error, original) => this.uncaught(error, original),
      () => {},
    );
    this.dispatcher = new Dispatcher(host, runner, options, this);
    this.waitForRejections();
    showSteps(runner);
    runner.once('start', () => this.start());
    runner.prependOnceListener('end', () => this.conclude());
    for (const observer of this.observers) observer.start?.(runner);
  }

  get call(): Call | undefined {
    return this.dispatcher.call;
  }

  /** Reports a failure that belongs to no running hook or test. */
  reportBeside(what: string, thrown: unknown): void {
    const error = reportable(thrown);
    if (this.phase === 'testing') {
      fail(this.runner, markStray(extraHook(this.host, this.runner, what)), error);
    } else printError(`Error: after the run had ended, ${what}: ${error.stack}`);
  }

  /** The run will never call back, so the console is the only place to say why. */
  noteBreak(error: unknown): void {
    printError(`Error: The run was stopped by ${reportable(error).stack}`);
  }

  /** Returns the number of failures to tell Mocha. */
  finish(failures: number): number {
    page.removeEventListener('unhandledrejection', this.rejected);
    endWork(this);
    return failures;
  }

  private start(): void {
    this.phase = 'testing';
    page.addEventListener('unhandledrejection', this.rejected);
    for (const error of this.loadErrors.take()) this.reportBeside('error while the page loaded', error);
  }

  private conclude(): void {
    const mistakes = takeMistakes();
    const warnings = takeWarnings();
    showWarnings(warnings);
    const refusal = printWarnings(warnings);
    if (refusal) this.reportBeside('warnings', codedError('WARNINGS_FORBIDDEN', refusal));
    for (const problem of [
      ...mistakes,
      ...this.observers.map((each) => each.problem?.()),
      this.testsNotRun(),
    ]) {
      if (problem) this.reportBeside('the run', Object.assign(new Error(problem), { stack: '' }));
    }
    this.phase = 'over';
  }

  /** After a failure Mocha leaves tests out on purpose, and the run has failed anyway. */
  private testsNotRun(): string | undefined {
    const { runner } = this;
    if (runner.failures > 0) return undefined;
    const titles: string[] = [];
    runner.suite.eachTest((test) => {
      if (!test.state && !test.isPending() && passesGrep(runner, test)) {
        titles.push(test.titlePath().join(' › '));
      }
    });
    if (titles.length === 0) return undefined;
    return `${titles.length === 1 ? '1 test was' : `${titles.length} tests were`} not run. The first is: ${titles[0]}`;
  }

  private uncaught(fromMocha: unknown, original: (error: unknown) => void): void {
    // Until the run starts, it is one of the errors of loading.
    if (this.phase === 'waiting') return;
    if (this.phase === 'over' || this.runner.allowUncaught) return original(fromMocha);
    // Some versions of Mocha 10 pass on only the message.
    const thrown = page.event?.type === 'error' ? thrownIn(page.event) : fromMocha;
    // Nothing tells which test has left it behind, and a retry of this one would erase it.
    if (this.call?.running) this.call.test?.retries(0);
    onUncaught(this, thrown);
  }

  private readonly rejected = (event: FailureEvent): void => {
    // A test that expects the rejection says so in a listener of its own, which comes after ours.
    setImmediate(() => {
      if (!event.defaultPrevented) onRejection(this, event.reason, event.promise!);
    });
  };

  /** A browser tells of a rejection in a later task, and Mocha would end the run in the task of its last test. */
  private waitForRejections(): void {
    interceptHooks(this.runner, (kind, done, proceed) => {
      if (kind !== 'afterAll' || !this.runner.suite.root) return proceed(kind, done);
      proceed(kind, (error) => setTimeout(() => setImmediate(done, error), REJECTION_DELAY));
    });
  }
}

/** In milliseconds. Nothing orders the task of a rejection before that of a timer, so the timer gives it a lead. */
const REJECTION_DELAY = 20;
