import { errorOfMistakes } from '../../steps/failures/mistake-error';
import { ambientFrame, setAmbientFrame } from '../../steps/running/context';
import type { Frame, StepObserver } from '../../steps/running/frame';
import type { Attachment } from '../../steps/running/subject';
import type { State } from '../../steps/running/scope';
import { dropOwnFrames } from '../../steps/stack';
import { failAnyway, failSetUp, takeGivenError, unblockSuites } from '../mocha/failing';
import type { MochaModule, RunOptions } from '../mocha/host';
import {
  catchThrows,
  currentRetryOf,
  followCallbacks,
  runPlainly,
  setServedTest,
  type Callback,
  type Runnable,
} from '../mocha/runnable';
import {
  batchPendingTests,
  interceptHooks,
  interceptRuns,
  isExtraHook,
  type HookKind,
} from '../mocha/runner';
import { Attempt } from './attempt';
import { Call, type Done } from './call';
import { ExtraHooks } from './extra-hooks';
import { suiteMark, testMark } from './marks';
import type { Observer } from './observers';
import { OpenSuite, type StageHost } from './open-suite';
import { warnOfReplacedFunction } from './replaced-function';
import { mistakesOfTest } from './test-mistakes';
import { reportable } from './verdict';
import { plainEachHook, plainSuiteHook, plainTest } from './ways/plain';
import { wayOf } from './ways/way';

type Proceed = (kind: HookKind, done: Callback) => void;

/** What the dispatcher needs of the run. */
export interface DispatchHost {
  readonly observers: readonly Observer[];
  reportBeside(what: string, error: Error): void;
  /** Hears of a throw that has broken Mocha's chain of callbacks, which Mocha itself would swallow. */
  noteBreak(error: unknown): void;
}

/** Follows a runner through its suites, gives each hook and test its world, and hands it to its way of running. */
export class Dispatcher implements StageHost {
  /** The call that is running, or that ran last. */
  call: Call | undefined = undefined;
  /** Once set, nothing more is set up or tested, and what is torn down goes on. */
  interruption: Error | undefined = undefined;
  readonly stepObserver: StepObserver | undefined;
  /** The innermost suite that has begun. Before the run and after it, that is the root. */
  private suite: OpenSuite;
  private attempt: Attempt | undefined = undefined;
  private retriedError: Error | undefined = undefined;
  /** The kind of the hooks that are running. */
  private kind: HookKind = 'beforeAll';
  private readonly extraHooks: ExtraHooks;
  /** A hook that replaces the function of one test usually does so for all. */
  private hasWarnedOfFunction = false;

  constructor(
    mocha: MochaModule,
    readonly runner: Mocha.Runner,
    private readonly options: RunOptions,
    private readonly run: DispatchHost,
  ) {
    this.suite = new OpenSuite(this, runner.suite, undefined);
    this.extraHooks = new ExtraHooks(mocha, runner);
    this.stepObserver = stepObserverOf(run.observers);
    const outer = ambientFrame();
    followCallbacks(mocha);
    interceptRuns(runner, (runnable, done) => this.guard(runnable, done));
    interceptHooks(runner, (kind, done, proceed) => this.aroundHooks(kind, done, proceed));
    batchPendingTests(runner);
    unblockSuites(runner.suite);
    runner.on('suite', (suite) => this.beginSuite(suite));
    runner.on('suite end', () => this.endSuite());
    runner.on('test', (test) => this.beginAttempt(test));
    runner.on('retry', (_test, error: Error) => (this.retriedError = error));
    runner.prependOnceListener('end', () => setAmbientFrame(outer));
  }

  get fullTrace(): boolean {
    return Boolean(this.runner.fullStackTrace);
  }

  /** Whether all that is left are the root's `after` hooks and its cleanups. */
  get isPastTests(): boolean {
    return this.kind === 'afterAll' && !this.suite.parent && this.runner.suite === this.suite.suite;
  }

  get cleanupsLeft(): number {
    return this.suite.scope.cleanups?.length ?? 0;
  }

  interrupt(error: Error): void {
    this.interruption = error;
    // Mocha would take the failure for one to retry, and then never report it.
    this.attempt?.test.retries(0);
    this.runner.abort();
    const { call } = this;
    if (call?.running && /^(before|test)/.test(call.purpose)) call.stop(error);
  }

  started(call: Call): void {
    this.call = call;
    if (call.test && call.runnable !== call.test) setServedTest(call.runnable, call.test);
    for (const observer of this.run.observers) observer.callStarted?.(call);
  }

  ended(call: Call, error: Error | undefined, done: Done): void {
    for (const observer of this.run.observers) observer.callEnded?.(call, error);
    if (call.purpose === 'test') this.detachAbandoned(call);
    if (call.runnable.type === 'hook') this.reportGivenError(call, call.runnable);
    if (!error) return done();
    const report = (): void => {
      call.evidence.giveTo(error);
      done(error);
    };
    if (call.purpose === 'cleanup' || call.purpose === 'failure handler') return report();
    // An each-hook of an outer suite fails in the time of the test's suite, too.
    const scope = call.test && this.attempt ? this.attempt.scope : call.scope;
    this.extraHooks.handleFailure(call, error, scope, report);
  }

  attached(attachment: Attachment, frame: Frame): void {
    for (const observer of this.run.observers) observer.attached?.(attachment, frame);
  }

  reportBeside(what: string, error: Error): void {
    this.run.reportBeside(what, error);
  }

  failSetUp(hook: Mocha.Hook, error: Error, done: Done): void {
    failSetUp(this.runner, this.options, hook, error, done);
  }

  /**
   * Mocha blames the error of `this.test.error()` on the test that has begun last, and drops it if that test is skipped.
   * That is right only for the user's own `beforeEach` or `afterEach` hook. Any other hook fails itself.
   */
  private reportGivenError(call: Call, hook: Mocha.Hook): void {
    const isOwnEachHook = call.purpose.endsWith('Each') && !wayOf(hook) && !isExtraHook(hook);
    if (isOwnEachHook && !this.runner.test?.isPending()) return;
    const given = takeGivenError(hook);
    if (!given) return;
    const error = reportable(given);
    if (!this.fullTrace) dropOwnFrames(error);
    if (call.purpose.endsWith('All') && !isExtraHook(hook)) failAnyway(this.runner, hook, error);
    else this.reportBeside(`failure in ${call.name}`, error);
  }

  private beginSuite(suite: Mocha.Suite): void {
    if (suite !== this.suite.suite) this.suite = new OpenSuite(this, suite, this.suite);
  }

  private endSuite(): void {
    this.attempt?.end();
    this.attempt = undefined;
    this.suite.end();
    this.suite = this.suite.parent ?? this.suite;
  }

  private beginAttempt(test: Mocha.Test): void {
    // Mocha also announces the tests that --fail-hook-affected-tests fails without running them.
    if (test.state) return;
    this.attempt?.end();
    this.attempt = new Attempt(test, this.suite, currentRetryOf(test) > 0 ? this.retriedError : undefined);
    this.retriedError = undefined;
  }

  /** The one way back to Mocha. A throw in our own code becomes the failure of the hook or test, and the run goes on. */
  private guard(runnable: Runnable, done: Callback): void {
    let isBack = false;
    const back: Done = (error) => {
      isBack = true;
      try {
        done(error);
      } catch (problem) {
        this.run.noteBreak(problem);
        throw problem;
      }
    };
    try {
      this.dispatch(runnable, back);
    } catch (error) {
      if (isBack || this.runner.allowUncaught) throw error;
      if (this.call?.runnable === runnable && this.call.running) this.call.stop(reportable(error));
      else back(reportable(error));
    }
  }

  private dispatch(runnable: Runnable, done: Done): void {
    const { attempt, kind, suite } = this;
    this.hasWarnedOfFunction ||= warnOfReplacedFunction(runnable);
    if (attempt && runnable.type === 'test') return this.runTest(attempt, done);
    if (runnable.isPending()) return runPlainly(runnable, done as Callback);
    const hook = runnable as Mocha.Hook;
    if (this.interruption && kind.startsWith('before')) return done();
    if (attempt && kind.endsWith('Each')) return this.runEachHook(hook, attempt, done);
    const way = wayOf(hook) ?? plainSuiteHook;
    way.run(new Call(suite, kind, hook, suite.scope), suite, done);
  }

  private runTest(attempt: Attempt, done: Done): void {
    const { test } = attempt;
    const refusal = this.mistakeIn(test) ?? attempt.setUpError ?? this.interruption;
    if (refusal) return done(refusal);
    if (testMark(test)?.failing) catchThrows(test);
    const way = wayOf(test) ?? plainTest;
    way.run(new Call(attempt, 'test', test, attempt.scope), attempt, done);
  }

  private mistakeIn(test: Mocha.Test): Error | undefined {
    const mistakes = mistakesOfTest(test, this.options.isWorker ?? false);
    const error = mistakes.length > 0 ? errorOfMistakes(mistakes) : undefined;
    if (error) test.retries(0);
    return error;
  }

  private runEachHook(hook: Mocha.Hook, attempt: Attempt, done: Done): void {
    const { kind } = this;
    if (kind === 'beforeEach' && attempt.setUpError) return done();
    const isolation = suiteMark(this.runner.suite).isolatedIn && attempt.setUp;
    const scope = (isolation ?? this.openSuiteOf(this.runner.suite)).scope;
    const giveBack = isolation && lendWorld(hook, scope.state);
    const way = wayOf(hook) ?? plainEachHook;
    way.run(new Call(attempt, kind, hook, scope), attempt, (error) => {
      giveBack?.();
      if (kind === 'beforeEach' && hook.pending && attempt.earlierError) {
        // A retry that skips has not shown that the failure is gone.
        hook.pending = false;
        attempt.setUpError = attempt.earlierError;
      }
      done(error);
    });
  }

  private openSuiteOf(suite: Mocha.Suite): OpenSuite {
    let open = this.suite;
    while (open.suite !== suite && open.parent) open = open.parent;
    return open;
  }

  /** A test shares its suite's world. What its abandoned steps write from now on must not reach that. */
  private detachAbandoned({ open, scope }: Call): void {
    if (open?.size) scope.state = Object.create(scope.state) as State;
  }

  /** Cleanups mirror setup: a test's run before its `afterEach` hooks, and a suite's after its own hooks. */
  private aroundHooks(kind: HookKind, done: Callback, proceed: Proceed): void {
    const { attempt, suite, extraHooks } = this;
    this.kind = kind;
    if (kind === 'afterAll') {
      return proceed(kind, (error) => extraHooks.closeScope(suite.scope, suite, () => done(error)));
    }
    if (!attempt || kind === 'beforeAll' || this.options.dryRun) return proceed(kind, done);
    if (kind === 'afterEach' && !attempt.scope.closed) {
      return extraHooks.closeScope(attempt.scope, attempt, () => this.aroundHooks(kind, done, proceed));
    }
    const { setUp } = attempt;
    if (setUp?.suite !== this.runner.suite) return proceed(kind, done);
    if (kind === 'afterEach') {
      return proceed(kind, (error) =>
        extraHooks.closeScope(setUp.scope, attempt, () => {
          attempt.undoSetUp();
          done(error);
        }),
      );
    }
    attempt.setUpError ??= this.interruption;
    const noteSetUp = attempt.watchSetUp();
    extraHooks.beforeScenario(attempt, setUp.scope, (isSkipped) => {
      noteSetUp();
      if (isSkipped) attempt.setUpError = attempt.earlierError;
      if (!isSkipped || attempt.setUpError) return proceed(kind, done);
      // As Mocha has it when a `beforeEach` hook skips.
      attempt.test.pending = true;
      done(new Error('abort hookDown'));
    });
  }
}

/** Runs a hook of an isolated suite on the test's fresh world. Returns a function that gives the hook its own back. */
function lendWorld(hook: Mocha.Hook, state: State): () => void {
  const own = hook.ctx;
  const fresh = state as Mocha.Context;
  fresh.currentTest = own?.currentTest;
  hook.ctx = fresh;
  return () => {
    fresh.currentTest = undefined;
    hook.ctx = own;
  };
}

function stepObserverOf(observers: readonly Observer[]): StepObserver | undefined {
  if (!observers.some((each) => 'stepStarted' in each || 'stepEnded' in each)) return undefined;
  return {
    stepStarted: (frame) => observers.forEach((each) => each.stepStarted?.(frame)),
    stepEnded: (frame) => observers.forEach((each) => each.stepEnded?.(frame)),
  };
}
