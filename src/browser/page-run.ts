import { codedError } from '../../steps/errors';
import { addNote } from '../../steps/failures/failure';
import { takeMistakes, takeWarnings } from '../../steps/warnings';
import { markStray, noteOf, type Runnable } from '../mocha/runnable';
import { extraHook } from '../mocha/runner';
import { printWarnings } from '../process/ending';
import { onRejection, onUncaught } from '../process/stray-errors';
import type { Call } from '../run/call';
import { EventStream } from '../run/events';
import { reportable } from '../run/failure';
import { forbidFlakyTests } from '../run/flaky';
import type { Follower, Observer, ResultEvent } from '../run/observers';
import { turn, wait, type Routine } from '../run/routine';
import type { RunnerHost } from '../run/runner';
import type { Runner } from '../run/runner-interface';
import type { LoadErrors } from './load-errors';
import { showSteps, showWarnings } from './mocha-page';
import { printError, setImmediate, setTimeout } from './platform';
import { page, thrownIn, type FailureEvent } from './platform/page';
import { takeStepsLeftRunning } from './platform/storage';
import { beginWork, endWork } from './substitutes/process';

/**
 * One run of Mocha in a page. A page has no exit code, and test runners read the tree of suites or the runner's events.
 * So whatever fails the run is reported as a failed hook.
 */
export class PageRun implements RunnerHost {
  readonly events = new EventStream();
  readonly observers: Observer[] = [leftRunningGuard((what, error) => this.reportBeside(what, error))];
  private readonly followers: Follower[] = [];
  private runner!: Runner;
  private phase: 'waiting' | 'testing' | 'over' = 'waiting';

  constructor(
    private readonly loadErrors: LoadErrors,
    private readonly onRunner: (runner: Runner) => void,
  ) {
    forbidFlakyTests(this);
  }

  observe(observer: Observer): void {
    this.observers.push(observer);
  }

  follow(follower: Follower): void {
    this.followers.push(follower);
  }

  attach(runner: Runner): boolean {
    this.runner = runner;
    beginWork(this);
    showSteps(runner);
    runner.once('start', () => this.start());
    runner.prependOnceListener('end', () => this.conclude());
    this.onRunner(runner);
    return true;
  }

  /** A browser tells of a rejection in a later task, and Mocha would end the run in the task of its last test. */
  *runRoot(runner: Runner): Routine {
    yield* runner.walk(runner.suite);
    yield* wait((done) => setTimeout(done, REJECTION_DELAY));
    yield* turn();
  }

  result(event: ResultEvent, runnable: Runnable, error: Error | undefined): void {
    for (const observer of this.observers) observer.result?.(event, runnable, error);
  }

  get call(): Call | undefined {
    return this.runner.call;
  }

  /** Reports a failure that belongs to no running hook or test. */
  reportBeside(what: string, thrown: unknown): void {
    const error = reportable(thrown);
    if (this.phase === 'testing') {
      const { runner } = this;
      runner.fail(markStray(extraHook(runner.mocha, runner.suite, what)), error);
    } else printError(`Error: after the run had ended, ${what}: ${error.stack}`);
  }

  /** The run will never call back, so the console is the only place to say why. */
  noteBreak(error: unknown): void {
    printError(`Error: The run was stopped by ${reportable(error).stack}`);
  }

  finish(): void {
    page.removeEventListener('unhandledrejection', this.onRejection);
    endWork(this);
  }

  private start(): void {
    this.phase = 'testing';
    page.addEventListener('unhandledrejection', this.onRejection);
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
      ...this.followers.map((each) => each.problem?.()),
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
      if (!test.state && !test.isPending() && runner.matches(test)) {
        titles.push(test.titlePath().join(' › '));
      }
    });
    if (titles.length === 0) return undefined;
    return `${titles.length === 1 ? '1 test was' : `${titles.length} tests were`} not run. The first is: ${titles[0]}`;
  }

  uncaught(fromMocha: unknown, original: (error: unknown) => void): void {
    // Until the run starts, it is one of the errors of loading.
    if (this.phase === 'waiting') return;
    if (this.phase === 'over' || this.runner.allowUncaught) return original(fromMocha);
    // Some versions of Mocha 10 pass on only the message.
    const thrown = page.event?.type === 'error' ? thrownIn(page.event) : fromMocha;
    // Nothing tells which test has left it behind, and a retry of this one would erase it.
    if (this.call?.running) this.call.test?.retries(0);
    onUncaught(this, thrown);
  }

  /** Mocha never calls this in a browser. The page's own event takes its place. */
  rejected(): void {}

  private readonly onRejection = (event: FailureEvent): void => {
    // A test that expects the rejection says so in a listener of its own, which comes after ours.
    setImmediate(() => {
      if (!event.defaultPrevented) onRejection(this, event.reason, event.promise!);
    });
  };
}

/** In milliseconds. Nothing orders the task of a rejection before that of a timer, so the timer gives it a lead. */
const REJECTION_DELAY = 20;

// On Node, a step that is given up on keeps its own world. In a browser it writes to whatever world is current by then,
// so no later result can be trusted to make up for its failure.

const DANGER = 'A step is still running, and in a browser it can change the world of later tests.';

/** Keeps a retry or a known failure from passing a test that has left a step running. */
function leftRunningGuard(report: (what: string, error: Error) => void): Observer {
  return {
    callEnded({ test, purpose }, error) {
      const isKnownFailure = purpose === 'test' && test && noteOf(test)?.knownFailure;
      if (!(error ?? isKnownFailure) || !takeStepsLeftRunning()) return;
      if (error) {
        const hadRetries = test !== undefined && test.retries() > 0;
        test?.retries(0);
        addNote(error, hadRetries ? `${DANGER} So this test is not retried.` : DANGER);
      } else {
        const advice = 'So this does not count as a known failure. Await the step before the test fails.';
        report(`known failure of "${test?.title}"`, codedError('MISSING_AWAIT', `${DANGER} ${advice}`));
      }
    },
  };
}
