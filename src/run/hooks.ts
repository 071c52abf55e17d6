// The loop over a suite's hooks of one kind. It keeps to Mocha's rules, and adds those for steps.
import type { State } from '../../steps/running/scope';
import { dropOwnFrames } from '../../steps/stack';
import { takeGivenError, titleHook } from '../mocha/runnable';
import { hooksOf, type HookKind } from '../mocha/suite';
import type { Attempt, OpenSuite } from './attempt';
import { Call } from './call';
import { runScenarioHook } from './extra-hooks';
import { hookMark, suiteMark } from './marks';
import { adapted } from './parts';
import { turn, type Routine } from './routine';
import type { Runner } from './runner-interface';
import { runIsolatedStep, runSuiteStep } from './steps';

/** Each synchronous hook runs from inside the callback of the one before, so a long row needs a fresh stack. */
const MOST_HOOKS_IN_A_ROW = 100;

/** By root, the suites that a failed step has made pending. */
const blockedSuites = new WeakMap<Mocha.Suite, Mocha.Suite[]>();

/**
 * Returns the error that has ended the hooks early.
 *
 * @param attempt for `beforeEach` and `afterEach` hooks
 */
export function* runHooks(kind: HookKind, open: OpenSuite, attempt?: Attempt): Routine<Error | undefined> {
  const { suite, runner } = open;
  const hooks = runner.options.dryRun ? [] : hooksOf(suite, kind);
  for (let at = 0; at < hooks.length; at++) {
    if (at % MOST_HOOKS_IN_A_ROW === MOST_HOOKS_IN_A_ROW - 1) yield* turn();
    const hook = hooks[at] as Mocha.Hook;
    beginHook(runner, hook, kind);
    const isLeftOut = hook.isPending() || (runner.interruption && kind.startsWith('before'));
    const error = isLeftOut
      ? undefined
      : yield* attempt ? runEachHook(hook, kind, open, attempt) : runSuiteHook(hook, kind, open);

    const givenError = takeGivenError(hook);
    if (givenError) runner.fail(runner.test ?? hook, givenError);
    if (error && !hook.pending) runner.fail(hook, error);
    runner.reportHandlerFailures();
    if (error && !hook.pending) {
      if (runner.failsAffectedTests) runner.failTestsBehind(hook, kind, error);
      if (runner.failsAffectedTests || kind !== 'beforeAll' || !hookMark(hook)) return error;
      // Mocha would drop the tests behind a failed hook. Behind a failed step, they are pending.
      noteBlocked(open);
    }

    if (kind === 'beforeAll' && (error ?? hook.pending)) {
      for (const each of [...suite.tests, ...suite.suites]) each.pending = true;
      suiteMark(suite).isSkipped = true;
      at = hooks.length;
    } else if (hook.pending) {
      const reason = followSkip(runner, hook, kind);
      if (reason) return reason;
    }
    runner.emit('hook end', hook);
    delete hook.ctx?.currentTest;
    titleHook(hook);
  }
  return undefined;
}

function beginHook(runner: Runner, hook: Mocha.Hook, kind: HookKind): void {
  const { tests } = hook.parent as Mocha.Suite;
  const ctx = hook.ctx as Mocha.Context;
  ctx.currentTest = kind === 'beforeAll' ? tests[0] : kind === 'afterAll' ? tests.at(-1) : runner.test;
  titleHook(hook);
  runner.currentRunnable = hook;
  Reflect.set(hook, 'allowUncaught', runner.allowUncaught);
  runner.emit('hook', hook);
  // Mocha emits this when a hook calls `done` twice.
  if (hook.listenerCount('error') === 0) hook.on('error', (error) => runner.fail(hook, error));
}

function* runSuiteHook(hook: Mocha.Hook, kind: HookKind, open: OpenSuite): Routine<Error | undefined> {
  const mark = hookMark(hook);
  const routine = !mark && adapted.hooks.get(hook);
  if (routine) return yield* routine(hook, open);
  const call = new Call(open, kind, hook, open.scope);
  if (mark?.use) return yield* runSuiteStep(call, open, mark.use);
  if (mark?.scenarioHook) {
    return open.runner.hasTestsToRun(open.suite)
      ? yield* runScenarioHook(call, mark.scenarioHook)
      : undefined;
  }
  // If a later step is undefined, no step of the suite runs, and a hook between them would miss the earlier ones.
  return kind === 'beforeAll' && open.steps?.unresolved ? undefined : yield* call.run();
}

function* runEachHook(
  hook: Mocha.Hook,
  kind: HookKind,
  open: OpenSuite,
  attempt: Attempt,
): Routine<Error | undefined> {
  if (kind === 'beforeEach' && attempt.setUpError) return undefined;
  const isolation = suiteMark(open.suite).isolatedIn && attempt.setUp;
  const call = new Call(attempt, kind, hook, (isolation ?? open).scope);
  const giveBack = isolation && lendWorld(hook, call.scope.state);
  const use = hookMark(hook)?.use;
  const error = yield* use ? runIsolatedStep(call, attempt, use) : call.run();
  giveBack?.();
  if (kind === 'beforeEach' && hook.pending && attempt.earlierError) {
    // A retry that skips has not shown that the failure is gone.
    hook.pending = false;
    attempt.setUpError = attempt.earlierError;
  }
  return error;
}

/** For a hook other than `before` that has called `this.skip()`. Returns an error if the later hooks are left out. */
function followSkip(runner: Runner, hook: Mocha.Hook, kind: HookKind): Error | undefined {
  if (kind === 'afterEach') {
    if (runner.test) runner.test.pending = true;
    return undefined;
  }
  if (kind === 'beforeEach') {
    const skip = skipTest(runner.test as Mocha.Test);
    runner.emit('hook end', hook);
    hook.pending = false;
    return skip;
  }
  hook.pending = false;
  const forbidden = Object.assign(new Error('`this.skip` forbidden'), { code: 'ERR_MOCHA_UNSUPPORTED' });
  dropOwnFrames(forbidden);
  runner.fail(hook, forbidden);
  return forbidden;
}

function noteBlocked({ suite }: OpenSuite): void {
  let root = suite;
  while (root.parent) root = root.parent;
  blockedSuites.get(root)?.push(...suite.suites.filter((child) => !child.pending));
}

/** When a root runs again, Mocha resets its tests but not its suites, which would then be skipped for good. */
export function unblockSuites(root: Mocha.Suite): void {
  for (const suite of blockedSuites.get(root) ?? []) suite.pending = false;
  blockedSuites.set(root, []);
}

/** As Mocha has it when a `beforeEach` hook skips: the error only ends the row of hooks, and is not reported. */
export function skipTest(test: Mocha.Test): Error {
  test.pending = true;
  return new Error('abort hookDown');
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
