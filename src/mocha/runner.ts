// Where we step into the runner's way through hooks and tests.
import { setImmediate } from '../../steps/platform';
import type { MochaModule } from './host';
import { replaceRun, type Callback, type Runnable } from './runnable';

export type HookKind = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

/** The private members of a runner that are used here. ARCHITECTURE.md gives the reason for each. */
interface Internals {
  hook: (this: unknown, kind: HookKind, done: Callback) => void;
  runTests: (this: unknown, suite: Mocha.Suite, done: Callback) => void;
  _grep?: RegExp;
  _defaultGrep?: RegExp;
  _invert?: boolean;
}

function internals(runner: Mocha.Runner): Internals {
  return runner as unknown as Internals;
}

const MAX_DEPTH = 100;

/** Has `run` called in place of each hook's and test's own. Timeouts and uncaught errors are seen only there. */
export function interceptRuns(runner: Mocha.Runner, run: (runnable: Runnable, done: Callback) => void): void {
  let depth = 0;
  function intercepted(this: Runnable, done: Callback): void {
    // Mocha runs synchronous hooks by recursion, to which we add frames. A long row of steps needs a fresh stack.
    if (depth >= MAX_DEPTH) return void setImmediate(() => intercepted.call(this, done));
    depth++;
    try {
      run(this, done);
    } finally {
      depth--;
    }
  }
  const intercept = (runnable: Runnable): void => replaceRun(runnable, intercepted);
  runner.on('hook', intercept).on('test', intercept);
}

/**
 * Has `around` called where the runner would run the current suite's hooks of one kind, which `proceed` does.
 * An `after` hook could not do this job: Mocha passes over the rest once one of them has failed.
 */
export function interceptHooks(
  runner: Mocha.Runner,
  around: (kind: HookKind, done: Callback, proceed: (kind: HookKind, done: Callback) => void) => void,
): void {
  const proceed = internals(runner).hook.bind(runner);
  internals(runner).hook = (kind, done) => around(kind, done, proceed);
}

const EXTRA = Symbol('extra hook');

/** A hook of the current suite that is in none of its lists, to run or to report like any other. */
export function extraHook(host: MochaModule, runner: Pick<Mocha.Runner, 'suite'>, title: string): Mocha.Hook {
  const hook = new host.Hook(title, () => {});
  hook.parent = runner.suite;
  hook.file = runner.suite.file;
  hook.ctx = runner.suite.ctx;
  // It must run, and be able to fail, even in a suite that has become pending.
  hook.isPending = () => false;
  return Object.assign(hook, { [EXTRA]: true });
}

export function isExtraHook(runnable: object): runnable is Mocha.Hook {
  return EXTRA in runnable;
}

/** Whether a suite, or one in it, has a test that is neither skipped nor filtered out. */
export function hasTestsToRun(runner: Mocha.Runner, suite: Mocha.Suite): boolean {
  if (suite.pending) return false;
  const runs = (test: Mocha.Test): boolean => !test.pending && passesGrep(runner, test);
  return suite.tests.some(runs) || suite.suites.some((child) => hasTestsToRun(runner, child));
}

/** The runner's filter is private, but it will count the tests of a suite that pass it. */
export function passesGrep(runner: Mocha.Runner, test: Mocha.Test): boolean {
  const suiteOfOne = { eachTest: (visit: (test: Mocha.Test) => void) => visit(test) };
  return runner.grepTotal(suiteOfOne as Mocha.Suite) === 1;
}

/**
 * A pattern with the flag `g` or `y` starts where its last match ended, so it gives different answers for one title. A test
 * could then run without its steps. This makes each match start at the beginning.
 */
export function makeGrepStateless(runner: Mocha.Runner): void {
  const grep = runner.grep.bind(runner);
  runner.grep = (pattern, invert) => {
    if (!pattern.global && !pattern.sticky) return grep(pattern, invert);
    const test = (title: string): boolean => title.search(pattern) >= 0;
    return grep(Object.assign(new RegExp(pattern), { test }), invert);
  };
  const { _grep, _invert = false } = internals(runner);
  if (_grep?.global || _grep?.sticky) runner.grep(_grep, _invert);
}

const counting = new WeakSet<MochaModule>();

/**
 * Mocha counts tests as it makes a runner, and as it enters each suite. For that it builds every test's full title, even
 * when there is no pattern to match the title with. This makes it skip the titles in that case. No count changes.
 */
export function countWithoutTitles(host: MochaModule): void {
  if (counting.has(host)) return;
  counting.add(host);
  const { prototype } = host.Runner;
  const grepTotal = Reflect.get(prototype, 'grepTotal');
  prototype.grepTotal = function (suite) {
    const { _grep, _defaultGrep, _invert } = internals(this);
    if (!_grep || _grep !== _defaultGrep || _invert) return grepTotal.call(this, suite);
    let total = 0;
    suite.eachTest(() => total++);
    return total;
  };
}

const BATCH = 500;

/** Mocha reports pending tests by recursion, so a large table under a failed step would overflow the stack. */
export function batchPendingTests(runner: Mocha.Runner): void {
  const runTests = internals(runner).runTests.bind(runner);
  internals(runner).runTests = (suite, done) => {
    const { tests } = suite;
    if (tests.length <= BATCH || !tests.every((test) => test.isPending())) return runTests(suite, done);
    const report = (from: number): void => {
      if (from >= tests.length) return done();
      suite.tests = tests.slice(from, from + BATCH);
      runTests(suite, () => setImmediate(report, from + BATCH));
      suite.tests = tests;
    };
    report(0);
  };
}

export function onAbort(runner: Mocha.Runner, listener: () => void): void {
  const abort = runner.abort.bind(runner);
  runner.abort = () => {
    listener();
    return abort();
  };
}
