// The runner: a subclass of Mocha's. It walks the suites and runs their hooks. It leaves the loop over a suite's own
// tests, with their retries, to Mocha's `runTests`, since plug-ins wrap that. For each attempt at a test, that loop calls
// `hookDown`, `hook('beforeEach')` for each suite from the root in, `runTest`, and `hook('afterEach')` for each suite
// from the inside out.
import { fieldOf } from '../../steps/errors';
import { errorOfMistakes } from '../../steps/failures/mistake-error';
import { printError } from '../../steps/platform';
import { ambientFrame, setAmbientFrame } from '../../steps/running/context';
import type { Frame, StepObserver } from '../../steps/running/frame';
import type { State } from '../../steps/running/scope';
import type { Attachment } from '../../steps/running/subject';
import { dropOwnFrames } from '../../steps/stack';
import type { MochaModule, RunOptions } from '../mocha/host';
import {
  currentRetryOf,
  declaredTest,
  setServedTest,
  takeGivenError,
  type Callback,
  type Runnable,
} from '../mocha/runnable';
import {
  isExtraHook,
  runnerClassOf,
  setRunnerClass,
  showFailuresInTree,
  type RunnerClass,
  type SuiteCallback,
} from '../mocha/runner';
import { hooksOf, type HookKind } from '../mocha/suite';
import { Attempt, OpenSuite } from './attempt';
import { Call } from './call';
import { runCleanups, runFailureHandlers, runScenarioHooks, type HookFailure } from './extra-hooks';
import { reportable } from './failure';
import { runHooks, skipTest, unblockSuites } from './hooks';
import { hookMark, suiteMark, testMark } from './marks';
import { isResultEvent, type Observer, type ResultEvent } from './observers';
import { adapted } from './parts';
import { drive, turn, wait, type Routine } from './routine';
import type { FailedSuite, OwnMembers, Runner as AnyRunner } from './runner-interface';
import { runScenario, runThus } from './steps';
import { mistakesOfTest } from './test-mistakes';

/** What the runner needs of its run. */
export interface RunnerHost {
  readonly observers: readonly Observer[];
  /** The runner is about to start. Returns false if it is to run nothing, and to emit nothing. */
  attach(runner: AnyRunner): boolean;
  /** Mocha's `run` has returned, and so have the plug-ins that wrap it. The tests start later. */
  prepared?(runner: AnyRunner): void;
  /** Runs the tests. Without it, the runner walks the whole tree. */
  runRoot?(runner: AnyRunner): Routine;
  /** Under `--fail-hook-affected-tests`: takes the place of failing the tests behind a hook in this process. */
  failAffectedTests?(suite: Mocha.Suite, isDeep: boolean, error: Error, hookTitle: string): void;
  /** Hears of each event of a hook or test of this process, before any reporter does. */
  result(event: ResultEvent, runnable: Runnable, error: Error | undefined): void;
  uncaught(error: unknown, leaveToMocha: (error: unknown) => void): void;
  rejected(reason: unknown, promise: Promise<unknown>): void;
  reportBeside(what: string, error: Error): void;
  /** Hears of a throw, usually a reporter's, after which the runner cannot go on. */
  noteBreak(error: unknown): void;
}

/** Mocha reports pending tests by recursion, so a large table under a failed step would overflow the stack. */
const MOST_PENDING_IN_A_ROW = 500;

const hosts = new WeakMap<Mocha.Suite, RunnerHost>();
const subclasses = new WeakMap<RunnerClass, RunnerClass>();

/** Has the next `mocha.run()` make our runner, for this host. */
export function useRunner(mochaModule: MochaModule, mocha: Mocha, host: RunnerHost): void {
  const Base = runnerClassOf(mocha);
  const Subclass = subclasses.get(Base) ?? extend(mochaModule, Base);
  // mochawesome tells a run under `--parallel` by the name of the runner's class.
  Object.defineProperty(Subclass, 'name', { value: Base.name });
  subclasses.set(Base, Subclass).set(Subclass, Subclass);
  hosts.set(mocha.suite, host);
  setRunnerClass(mocha, Subclass);
}

/** Which Mocha is running is known only at run time, so the class is made then. */
function extend(mocha: MochaModule, Base: RunnerClass): RunnerClass {
  return class Runner extends Base implements OwnMembers {
    readonly mocha = mocha;
    call: Call | undefined = undefined;
    stepObserver: StepObserver | undefined = undefined;
    options: RunOptions = {};
    isAborted = false;
    interruption: Error | undefined = undefined;
    isPastTests = false;
    /** Mocha's constructor sets it, through `grep`. */
    declare private hasPattern: boolean;
    private readonly host = hosts.get(this.suite) as RunnerHost;
    /** Mocha's types leave out what this class overrides, so to TypeScript it is no `Mocha.Runner`. */
    private readonly self = this as unknown as AnyRunner;
    /** The innermost suite that has begun. */
    private open: OpenSuite | undefined = undefined;
    private attempt: Attempt | undefined = undefined;
    private readonly handlerFailures: HookFailure[] = [];
    private hasEnded = false;

    constructor(root: Mocha.Suite, options: object) {
      super(root, options);
      // Mocha drops rejections. After an uncaught error, it may report a test twice and leave the rest out.
      const leaveToMocha = this.uncaught;
      this.uncaught = (error) => this.host.uncaught(error, leaveToMocha);
      this.unhandled = (reason, promise) => this.host.rejected(reason, promise);
    }

    override run(callback?: (failures: number) => void, more?: { options?: RunOptions }): this {
      const { self } = this;
      this.options = more?.options ?? {};
      // Our listeners and a reporter or two would pass the number at which Node warns of a leak.
      self.setMaxListeners(0);
      showFailuresInTree(self);
      unblockSuites(this.suite);
      if (!this.host.attach(self)) {
        callback?.(0);
        return this;
      }
      this.stepObserver = stepObserverOf(this.host.observers);
      super.run(callback, more);
      this.host.prepared?.(self);
      return this;
    }

    /** Mocha calls it for the root alone. */
    override runSuite(root: Mocha.Suite, done: SuiteCallback): void {
      // A test may itself run Mocha, and must have its own world again afterwards.
      const outer = ambientFrame();
      const { self } = this;
      this.drive<unknown>(this.host.runRoot?.(self) ?? this.walk(root), () => {
        setAmbientFrame(outer);
        done();
      });
    }

    // ---- Suites

    *walk(suite: Mocha.Suite): Routine<FailedSuite> {
      if (!this.hasMatches(suite)) return undefined;
      return yield* this.visit(suite, () => this.runContents(suite));
    }

    *visit(suite: Mocha.Suite, runContents: () => Routine<FailedSuite>): Routine<FailedSuite> {
      if (this.failures > 0 && suite.bail()) return undefined;
      const open = new OpenSuite(this.self, suite, this.open);
      this.open = open;
      this.suite = suite;
      this.emit('suite', suite);
      try {
        yield* turn();
        const error = yield* runHooks('beforeAll', open);
        const failed = error ? undefined : yield* runContents();
        return failed === suite ? undefined : failed;
      } finally {
        this.endAttempt();
        this.suite = suite;
        this.test = undefined;
        this.isPastTests = !open.parent;
        if (hooksOf(suite, 'afterAll').length > 0) yield* turn();
        yield* runHooks('afterAll', open);
        yield* runCleanups(this.self, open.scope, open);
        this.emit('suite end', suite);
        open.end();
        this.open = open.parent;
        this.suite = open.parent?.suite ?? suite;
      }
    }

    private *runContents(suite: Mocha.Suite): Routine<FailedSuite> {
      const { tests } = suite;
      let failed: FailedSuite;
      if (tests.length > MOST_PENDING_IN_A_ROW && tests.every((test) => test.isPending())) {
        for (let from = 0; from < tests.length; from += MOST_PENDING_IN_A_ROW) {
          yield* this.runSome(suite, tests.slice(from, from + MOST_PENDING_IN_A_ROW));
          yield* turn();
        }
      } else failed = yield* wait<FailedSuite>((done) => this.runTests(suite, done));
      this.endAttempt();

      // By position, since a hook may add a suite.
      for (let at = 0; at < suite.suites.length && !failed && !this.isAborted; at++) {
        failed = yield* this.walk(suite.suites[at] as Mocha.Suite);
      }
      return failed;
    }

    runSome(suite: Mocha.Suite, some: Mocha.Test[]): Routine<FailedSuite> {
      return wait<FailedSuite>((done) => {
        const { tests } = suite;
        let isLent = true;
        const giveBack = (): void => {
          if (isLent) suite.tests = tests;
          isLent = false;
        };
        // Mocha copies the list as it starts.
        suite.tests = some;
        this.runTests(suite, (failed) => {
          giveBack();
          done(failed);
        });
        giveBack();
      });
    }

    // ---- Attempts at a test

    override hookDown(kind: HookKind, done: Callback): void {
      const [test, last] = [this.test as Mocha.Test, this.attempt];
      const isRetry = last && currentRetryOf(test) > 0 && declaredTest(last.test) === declaredTest(test);
      this.endAttempt();
      this.attempt = new Attempt(test, this.open as OpenSuite, isRetry ? last.error : undefined);
      super.hookDown(kind, done);
    }

    override hook(kind: HookKind, done: Callback): void {
      if (this.options.dryRun) return done();
      const [attempt, open] = [this.attempt as Attempt, (this.open as OpenSuite).find(this.suite)];
      this.drive(
        kind === 'beforeEach' ? this.setUpTest(attempt, open) : this.tearDownTest(attempt, open),
        done,
      );
    }

    override runTest(done: Callback): void {
      if (this.options.dryRun) return super.runTest(done);
      const attempt = this.attempt as Attempt;
      this.drive(this.runBody(attempt), (error) => done((attempt.error = error)));
    }

    /** The part of a test's setup that belongs to one of the suites around it. */
    private *setUpTest(attempt: Attempt, open: OpenSuite): Routine<Error | undefined> {
      if (attempt.setUp?.suite === open.suite) {
        attempt.setUpError ??= this.interruption;
        const noteSetUp = attempt.watchSetUp();
        const isSkipped = yield* runScenarioHooks(attempt, attempt.setUp.scope);
        noteSetUp();
        // A retry that skips has not shown that the failure is gone.
        if (isSkipped) attempt.setUpError = attempt.earlierError;
        if (isSkipped && !attempt.setUpError) return skipTest(attempt.test);
      }
      if (open === this.open || hooksOf(open.suite, 'beforeEach').length > 0) yield* turn();
      return yield* runHooks('beforeEach', open, attempt);
    }

    private *runBody(attempt: Attempt): Routine<Error | undefined> {
      const { test } = attempt;
      const refusal = this.mistakeIn(test) ?? attempt.setUpError ?? this.interruption;
      if (refusal) return refusal;

      const routine = adapted.tests.get(declaredTest(test));
      if (routine) return yield* routine(attempt);
      const mark = testMark(test);
      const call = new Call(attempt, 'test', test, attempt.scope);
      if (mark?.scenario) return yield* runScenario(call, attempt, mark.scenario);
      if (mark?.step) return yield* runThus(call, attempt, mark.step);
      return yield* call.run(undefined, (error) => attempt.conclude(error));
    }

    /** Teardown mirrors setup: the test's own cleanups come first, and those of its fresh world last. */
    private *tearDownTest(attempt: Attempt, open: OpenSuite): Routine<Error | undefined> {
      this.reportHandlerFailures();
      if (!attempt.scope.closed) yield* runCleanups(this.self, attempt.scope, attempt);
      try {
        if (open === this.open || hooksOf(open.suite, 'afterEach').length > 0) yield* turn();
        return yield* runHooks('afterEach', open, attempt);
      } finally {
        if (attempt.setUp?.suite === open.suite) {
          yield* runCleanups(this.self, attempt.setUp.scope, attempt);
          attempt.undoSetUp();
        }
      }
    }

    private endAttempt(): void {
      this.attempt?.end();
      this.attempt = undefined;
    }

    private mistakeIn(test: Mocha.Test): Error | undefined {
      const mistakes = mistakesOfTest(test, this.options.isWorker ?? false);
      if (mistakes.length === 0) return undefined;
      const error = errorOfMistakes(mistakes);
      if (error) test.retries(0);
      return error;
    }

    // ---- --fail-hook-affected-tests

    /** Mocha 10 takes the flag, and does nothing with it. */
    get failsAffectedTests(): boolean {
      return this.options.failHookAffectedTests === true && 'failAffectedTests' in Base.prototype;
    }

    failTestsBehind({ title }: Mocha.Hook, kind: string, error: Error): void {
      if (kind === 'beforeAll') this.failAffectedTests(this.suite, error, title);
      if (kind === 'beforeEach' && this.test) {
        super.failAffectedTests({ tests: [this.test], suites: [] }, error, title);
        this._failedBeforeEachHook = { error, title };
        // Mocha 11 goes on to fail only what is left in its own list. A worker gives it one test at a time.
        this.host.failAffectedTests?.(this.test.parent as Mocha.Suite, false, error, title);
      }
    }

    override failAffectedTests(suite: Mocha.Suite, error: Error, title: string): void {
      if (this.host.failAffectedTests) this.host.failAffectedTests(suite, true, error, title);
      else super.failAffectedTests(suite, error, title);
    }

    // ---- Calls

    launch(runnable: Runnable, done: Callback): void {
      try {
        if (runnable.type === 'test') super.runTest(done);
        else runnable.run(done);
      } catch (error) {
        const isKnownFailure = runnable.type === 'test' && testMark(runnable)?.failing;
        const hasEnded = this.call?.runnable !== runnable || !this.call.running;
        if (hasEnded || (this.allowUncaught && !isKnownFailure)) throw error;
        done(error);
      }
    }

    callStarted(call: Call): void {
      this.call = call;
      if (call.test && call.runnable !== call.test) setServedTest(call.runnable, call.test);
      for (const observer of this.host.observers) observer.callStarted?.(call);
    }

    callEnded(call: Call, error: Error | undefined): void {
      for (const observer of this.host.observers) observer.callEnded?.(call, error);
      // A test shares its suite's world. What its abandoned steps write from now on must not reach that world.
      if (call.purpose === 'test' && call.open?.size) {
        call.scope.state = Object.create(call.scope.state) as State;
      }
      if (call.runnable.type === 'hook') this.reportGivenError(call, call.runnable);
    }

    *runFailureHandlers(call: Call, error: Error): Routine {
      if (call.purpose !== 'cleanup' && call.purpose !== 'failure handler') {
        // The handlers of the test's own suite also hear of a failed each-hook of an outer suite.
        const scope = call.test && this.attempt ? this.attempt.scope : call.scope;
        const failures = yield* runFailureHandlers(this.self, call, error, scope);
        this.handlerFailures.push(...failures);
      }
      call.evidence.giveTo(error);
    }

    reportHandlerFailures(): void {
      for (let next = this.handlerFailures.shift(); next; next = this.handlerFailures.shift()) {
        this.fail(next.hook, next.error);
      }
    }

    /**
     * Mocha blames the error of `this.test.error()` on the test that has begun last, and drops it if that test is
     * skipped. That is right only for the user's own `beforeEach` or `afterEach` hook. Any other hook fails itself.
     */
    private reportGivenError(call: Call, hook: Mocha.Hook): void {
      const isOwnEachHook = call.purpose.endsWith('Each') && !hookMark(hook) && !isExtraHook(hook);
      if (isOwnEachHook && !this.test?.isPending()) return;
      const given = takeGivenError(hook);
      if (!given) return;
      const error = reportable(given);
      if (!this.fullTrace) dropOwnFrames(error);
      if (call.purpose.endsWith('All') && !isExtraHook(hook)) this.fail(hook, error, true);
      else this.reportBeside(`failure in ${call.name}`, error);
    }

    attached(attachment: Attachment, frame: Frame): void {
      for (const observer of this.host.observers) observer.attached?.(attachment, frame);
    }

    reportBeside(what: string, error: Error): void {
      this.host.reportBeside(what, error);
    }

    get fullTrace(): boolean {
      return Boolean(this.fullStackTrace);
    }

    get cleanupsLeft(): number {
      return this.open?.scope.cleanups?.length ?? 0;
    }

    // ---- Stopping early

    override abort(): this {
      this.isAborted = true;
      super.emit('abort');
      return super.abort();
    }

    interrupt(error: Error): void {
      this.interruption = error;
      // Mocha would take the failure for one to retry, and then never report it.
      this.attempt?.test.retries(0);
      this.abort();
      const { call } = this;
      if (call?.running && /^(before|test)/.test(call.purpose)) call.stop(error);
    }

    private drive<Result>(routine: Routine<Result>, done: (result: Result) => void): void {
      drive(routine, done, (error) => this.host.noteBreak(error));
    }

    // ---- Reporters

    override emit(event: string, ...args: unknown[]): boolean {
      if (event === 'end') this.hasEnded = true;
      // Under Mocha's --parallel, the main process emits plain copies of its workers' hooks and tests.
      if (isResultEvent(event) && args[0] instanceof mocha.Runnable) {
        this.host.result(event, args[0] as Runnable, args[1] as Error | undefined);
      }
      return super.emit(event, ...args);
    }

    replay(event: string, ...args: unknown[]): void {
      if (event === 'fail') {
        this.failures++;
        (args[0] as Runnable).state = 'failed';
      }
      super.emit(event, ...args);
    }

    /** A reporter that throws on a failure must not stop the run. Mocha has counted the failure by then. */
    override fail(runnable: Runnable, error: unknown, evenIfPending?: boolean): void {
      try {
        super.fail(runnable, error, evenIfPending);
      } catch (problem) {
        if (this.hasEnded) throw problem;
        const [failure, reason] = [error, problem].map((each) => String(fieldOf(each, 'stack')));
        printError(
          `"${runnable.fullTitle()}" failed: ${failure}\nThe reporter could not show that: ${reason}`,
        );
      }
    }

    // ---- --grep

    /**
     * A pattern with the flag `g` or `y` starts where its last match ended, so it gives different answers for one title.
     * A test could then run without its steps. Here each match starts at the beginning.
     */
    override grep(pattern: RegExp, invert: boolean): this {
      this.hasPattern = pattern.source !== '.*' || invert;
      if (!pattern.global && !pattern.sticky) return super.grep(pattern, invert);
      const test = (title: string): boolean => title.search(pattern) >= 0;
      return super.grep(Object.assign(new RegExp(pattern), { test }), invert);
    }

    /** With no pattern, Mocha would still build the full title of every test. */
    override grepTotal(suite: Mocha.Suite): number {
      return this.hasPattern ? super.grepTotal(suite) : suite.total();
    }

    matches(test: Mocha.Test): boolean {
      if (!this.hasPattern) return true;
      // Mocha's filter is private, but it will count the tests of a suite that pass it.
      const suiteOfOne = { eachTest: (visit: (test: Mocha.Test) => void) => visit(test) };
      return super.grepTotal(suiteOfOne as Mocha.Suite) === 1;
    }

    private hasMatches(suite: Mocha.Suite): boolean {
      return (
        suite.tests.some((test) => this.matches(test)) || suite.suites.some((each) => this.hasMatches(each))
      );
    }

    hasTestsToRun(suite: Mocha.Suite): boolean {
      if (suite.pending) return false;
      if (suite.root && suiteMark(suite).hasLateTests) return true;
      const runs = (test: Mocha.Test): boolean => !test.pending && this.matches(test);
      return suite.tests.some(runs) || suite.suites.some((each) => this.hasTestsToRun(each));
    }
  };
}

function stepObserverOf(observers: readonly Observer[]): StepObserver | undefined {
  if (!observers.some((each) => 'stepStarted' in each || 'stepEnded' in each)) return undefined;
  return {
    stepStarted: (frame) => observers.forEach((each) => each.stepStarted?.(frame)),
    stepEnded: (frame) => observers.forEach((each) => each.stepEnded?.(frame)),
  };
}
