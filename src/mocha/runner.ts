// What our subclass uses of Mocha's `Runner`. Mocha's types hide most of it. ARCHITECTURE.md has the reasons.
import type { MochaModule, RunOptions } from './host';
import type { Callback, Runnable } from './runnable';
import { hooksOf, type HookKind } from './suite';

/** Gets the suite whose hook has failed, if one has. The rest of that suite is left out. */
export type SuiteCallback = (failedSuite?: Mocha.Suite) => void;

export interface MochaRunner {
  suite: Mocha.Suite;
  test: Mocha.Test | undefined;
  currentRunnable: Runnable | undefined;
  failures: number;
  allowUncaught: boolean | undefined;
  fullStackTrace: boolean | undefined;
  uncaught: (error: unknown) => void;
  unhandled: (reason: unknown, promise: Promise<unknown>) => void;
  /** Set when a `beforeEach` hook fails under `--fail-hook-affected-tests`. `runTests` then fails the remaining tests. */
  _failedBeforeEachHook?: { error: Error; title: string };

  run(callback?: (failures: number) => void, more?: { options?: RunOptions }): this;
  runSuite(suite: Mocha.Suite, done: SuiteCallback): void;
  runTests(suite: Mocha.Suite, done: SuiteCallback): void;
  runTest(done: Callback): void;
  hookDown(kind: HookKind, done: Callback): void;
  hook(kind: HookKind, done: Callback): void;
  fail(runnable: Runnable, error: unknown, evenIfPending?: boolean): void;
  /** Mocha 10 lacks it. */
  failAffectedTests(suite: Pick<Mocha.Suite, 'tests' | 'suites'>, error: Error, hookTitle: string): void;
  grep(pattern: RegExp, invert: boolean): this;
  grepTotal(suite: Pick<Mocha.Suite, 'eachTest'>): number;
  abort(): this;
  emit(event: string, ...args: unknown[]): boolean;
}

export type RunnerClass = new (root: Mocha.Suite, options: object) => MochaRunner;

/** Private: the class that `Mocha#run` makes its runner from. */
export function runnerClassOf(mocha: Mocha): RunnerClass {
  return Reflect.get(mocha, '_runnerClass') as RunnerClass;
}

export function setRunnerClass(mocha: Mocha, runnerClass: RunnerClass): void {
  Reflect.set(mocha, '_runnerClass', runnerClass);
}

const EXTRA = Symbol('extra hook');

/** A hook that is in none of its suite's lists, such as a cleanup. Reporters show it like any other. */
export function extraHook(host: MochaModule, suite: Mocha.Suite, title: string): Mocha.Hook {
  const hook = new host.Hook(title, () => {});
  hook.parent = suite;
  hook.file = suite.file;
  hook.ctx = suite.ctx;
  // It must run, and be able to fail, even in a suite that has become pending.
  hook.isPending = () => false;
  return Object.assign(hook, { [EXTRA]: true });
}

export function isExtraHook(runnable: object): runnable is Mocha.Hook {
  return EXTRA in runnable;
}

/** By suite, the extra hooks that have failed in it. */
const failedHooks = new WeakMap<Mocha.Suite, Set<Mocha.Hook>>();

/**
 * Some reporters, such as mochawesome, read the failures from the tree of suites and not from the events. So an extra
 * hook that fails joins the `after` hooks of its suite. It is there only while the suite is not running, since it would
 * otherwise be run.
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
