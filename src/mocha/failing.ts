// How failures reach the runner.
import { fieldOf } from '../../steps/errors';
import { listeners, NativePromise, printError } from '../../steps/platform';
import type { RunOptions } from './host';
import type { Runnable } from './runnable';
import { isExtraHook } from './runner';
import { hooksOf } from './suite';

/** The private members of a runner that are used here. ARCHITECTURE.md gives the reason for each. */
interface Internals {
  fail: (this: unknown, runnable: Runnable, error: unknown, force?: boolean) => void;
  uncaught: (error: unknown) => void;
  unhandled: (reason: unknown, promise: Promise<unknown>) => void;
}

function internals(runner: Mocha.Runner): Internals {
  return runner as unknown as Internals;
}

export function fail(runner: Mocha.Runner, runnable: Runnable, error: Error): void {
  internals(runner).fail(runnable, error);
}

/** As `fail`, for a hook or test that may be pending. */
export function failAnyway(runner: Mocha.Runner, runnable: Runnable, error: Error): void {
  internals(runner).fail(runnable, error, true);
}

/** A reporter that throws on a failure would break the run's chain of callbacks. Mocha has counted it by then. */
export function guardFailing(runner: Mocha.Runner): void {
  const original = internals(runner).fail.bind(runner);
  let hasEnded = false;
  runner.once('end', () => (hasEnded = true));
  internals(runner).fail = (runnable, error, force) => {
    try {
      original(runnable, error, force);
    } catch (problem) {
      if (hasEnded) throw problem;
      const [failure, reason] = [error, problem].map((each) => String(fieldOf(each, 'stack')));
      printError(`"${runnable.fullTitle()}" failed: ${failure}\nThe reporter could not show that: ${reason}`);
    }
  };
}

/** The error that a hook has given to `this.test.error()`. Mocha then no longer sees it. */
export function takeGivenError(hook: Mocha.Hook): Error | undefined {
  // With no argument, this gives the error and forgets it.
  return (hook.error() as Error | null | undefined) ?? undefined;
}

/** By suite, the extra hooks that have failed in it. */
const failedHooks = new WeakMap<Mocha.Suite, Set<Mocha.Hook>>();

/**
 * Some reporters, such as mochawesome, read the failures from the tree of suites and not from the events. So an extra
 * hook that fails joins the `after` hooks of its suite. It is there only while the suite is not running, since Mocha
 * would run it.
 */
export function showFailuresInTree(runner: Mocha.Runner): void {
  const running = new Set<Mocha.Suite>();
  const addToTree = (suite: Mocha.Suite): void => {
    for (const hook of failedHooks.get(suite) ?? []) {
      if (!hooksOf(suite, 'afterAll').includes(hook)) hooksOf(suite, 'afterAll').push(hook);
    }
  };
  runner.prependListener('suite', (suite) => {
    running.add(suite);
    for (const hook of failedHooks.get(suite) ?? []) {
      const at = hooksOf(suite, 'afterAll').indexOf(hook);
      if (at >= 0) hooksOf(suite, 'afterAll').splice(at, 1);
    }
    failedHooks.delete(suite);
  });
  runner.prependListener('fail', (runnable: Runnable) => {
    const suite = runnable.parent;
    if (!suite || !isExtraHook(runnable)) return;
    failedHooks.set(suite, (failedHooks.get(suite) ?? new Set<Mocha.Hook>()).add(runnable));
    if (!running.has(suite)) addToTree(suite);
  });
  runner.prependListener('suite end', (suite) => {
    running.delete(suite);
    addToTree(suite);
  });
}

/** By root, the suites that a failed step has made pending. */
const blocked = new WeakMap<Mocha.Suite, Mocha.Suite[]>();

/** When a root runs again, Mocha resets its tests but not its suites, which would then be skipped for good. */
export function unblockSuites(root: Mocha.Suite): void {
  for (const suite of blocked.get(root) ?? []) suite.pending = false;
  blocked.set(root, []);
}

/** Ends a `before` hook with one failure, and with its suite's tests pending where Mocha would drop them. */
export function failSetUp(
  runner: Mocha.Runner,
  options: RunOptions,
  hook: Mocha.Hook,
  error: Error,
  done: (error?: Error) => void,
): void {
  // With this flag Mocha reports each of those tests itself. Mocha 10 takes the flag, and does nothing with it.
  if (options.failHookAffectedTests && 'failAffectedTests' in runner) return done(error);
  fail(runner, hook, error);
  let root = runner.suite;
  while (root.parent) root = root.parent;
  for (const suite of runner.suite.suites) if (!suite.pending) blocked.get(root)?.push(suite);
  hook.pending = true;
  done();
  hook.pending = false;
}

const OURS = Symbol.for('fredastaire.listener');

/**
 * Puts our listeners where the runner has its own, before it adds them to the process. Mocha drops rejections, and
 * after an uncaught error it may report a test twice and leave the rest out. `uncaught` gets Mocha's to fall back on.
 */
export function takeStrayErrors(
  runner: Mocha.Runner,
  uncaught: (error: unknown, original: (error: unknown) => void) => void,
  unhandled: (reason: unknown, promise: Promise<unknown>) => void,
): void {
  const original = internals(runner).uncaught;
  internals(runner).uncaught = (error) => uncaught(error, original);
  const onRejection = (reason: unknown, promise: Promise<unknown>): void => {
    unhandled(reason, promise);
    // Node may tell of the next rejection at once.
    hasListenerJustLeft = false;
  };
  internals(runner).unhandled = Object.assign(onRejection, { [OURS]: true });
  followOnceListeners();
}

export type StrayEvent = 'uncaughtException' | 'unhandledRejection';

export function isListening(runner: Mocha.Runner, event: StrayEvent): boolean {
  const { uncaught, unhandled } = internals(runner);
  return listeners.of(event).includes(event === 'uncaughtException' ? uncaught : unhandled);
}

/** The user's listeners for rejections. One that was added with `once` keeps its wrapper. */
export function usersRejectionListeners(): unknown[] {
  return listeners.rawOf('unhandledRejection').filter((each) => !isOfRunner(each));
}

/**
 * A worker takes all listeners off when it ends a file. This puts back the runner's, since a rejection may still be on
 * its way.
 *
 * @param lasting the user's listeners that also come back, unless the user has removed them
 */
export function keepHearingRejections(runner: Mocha.Runner, lasting: unknown[], endFile: () => void): void {
  const kept = usersRejectionListeners().filter((each) => lasting.includes(each));
  endFile();
  const left = listeners.rawOf('unhandledRejection');
  for (const listener of [...kept, internals(runner).unhandled]) {
    if (!left.includes(listener)) listeners.add('unhandledRejection', listener as () => void);
  }
}

/** Returns a function that puts back the runner's listener for uncaught errors, if the process has that listener now. */
export function rememberListener(runner: Mocha.Runner): () => void {
  const wasListening = isListening(runner, 'uncaughtException');
  return () => {
    if (!wasListening || isListening(runner, 'uncaughtException')) return;
    listeners.add('uncaughtException', internals(runner).uncaught);
  };
}

/** A listener of the user's may end the process, and then the listeners behind it hear nothing. */
export function hearRejectionsFirst(runner: Mocha.Runner): void {
  const { unhandled } = internals(runner);
  if (!isListening(runner, 'unhandledRejection')) return;
  listeners.remove('unhandledRejection', unhandled);
  listeners.addFirst('unhandledRejection', unhandled);
}

let hasListenerJustLeft = false;

/** A listener that was added with `once` leaves just before it is called, and so may be gone when ours is called. */
function followOnceListeners(): void {
  if (!listeners.of('removeListener').includes(noteRemoval)) listeners.add('removeListener', noteRemoval);
}

function noteRemoval(event: string | symbol, listener: unknown): void {
  if (event !== 'unhandledRejection' || isOfRunner(listener)) return;
  hasListenerJustLeft = true;
  // Node runs these before it tells of a rejection, so any other removal is forgotten by then.
  void NativePromise.resolve().then(() => (hasListenerJustLeft = false));
}

/** @param own another listener of ours */
export function doesUserHearRejections(own?: unknown): boolean {
  return (
    hasListenerJustLeft ||
    !listeners.of('unhandledRejection').every((each) => each === own || isOfRunner(each))
  );
}

function isOfRunner(listener: unknown): boolean {
  // A runner of another interface may have left its listener behind.
  return fieldOf(listener, OURS) === true || String(listener).includes('isMochaError');
}
