import type { MochaModule } from './host';
import type { Callback, Runnable } from './runnable';

export type HookKind = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

/** The private members of a runner that are used here. ARCHITECTURE.md gives the reason for each. */
interface Internals {
  _grep: RegExp;
  _defaultGrep: RegExp;
  _invert: boolean;
  _opts: { failHookAffectedTests?: boolean; failZero?: boolean };
  currentRunnable: Runnable;
  fail(runnable: Runnable, error: unknown): void;
  hook: (this: unknown, kind: HookKind, done: Callback) => void;
  runTests: (this: unknown, suite: Mocha.Suite, done: Callback) => void;
}

function internals(runner: Mocha.Runner): Internals {
  return runner as unknown as Internals;
}

const MAX_DEPTH = 100;

// Kept from before a test can fake it.
const { setImmediate } = globalThis;

/** Has `run` called in place of each hook's and test's own. Time-outs and uncaught errors are seen only there. */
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
  const intercept = (runnable: Runnable): void => {
    runnable.run = intercepted;
  };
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

/** Runs a hook that belongs to no list of the current suite, and reports it like any other. */
export function runExtraHook(
  host: MochaModule,
  runner: Mocha.Runner,
  spec: ExtraHook,
  done: () => void,
): void {
  const hook = new host.Hook(spec.title, spec.fn);
  hook.parent = runner.suite;
  hook.file = runner.suite.file;
  hook.ctx = spec.context as Mocha.Context;
  hook.timeout(spec.timeout);
  // It must run, and be able to fail, even in a suite that has become pending.
  hook.isPending = () => false;
  hook.on('error', (error) => internals(runner).fail(hook, error));
  internals(runner).currentRunnable = hook;
  runner.emit('hook', hook);
  spec.run(hook, (error) => {
    if (error) internals(runner).fail(hook, error);
    else runner.emit('hook end', hook);
    setImmediate(done);
  });
}

interface ExtraHook {
  title: string;
  fn: () => unknown;
  context: object;
  timeout: number;
  run(hook: Mocha.Hook, done: Callback): void;
}

/** By root, the suites that a failed step has made pending. */
const blocked = new WeakMap<Mocha.Suite, Mocha.Suite[]>();

/** When a root runs again, Mocha resets its tests but not its suites, which would then be skipped for good. */
export function unblockSuites(root: Mocha.Suite): void {
  for (const suite of blocked.get(root) ?? []) suite.pending = false;
  blocked.delete(root);
}

/** Ends a `before` hook with one failure, and with its suite's tests pending where Mocha would drop them. */
export function failSetUp(runner: Mocha.Runner, hook: Mocha.Hook, error: unknown, done: Callback): void {
  // With this flag Mocha reports each of those tests itself. Mocha 10 does not have it.
  if (internals(runner)._opts.failHookAffectedTests) return done(error);
  internals(runner).fail(hook, error);
  const { suites } = hook.parent!;
  let root = hook.parent!;
  while (root.parent) root = root.parent;
  if (!blocked.has(root)) blocked.set(root, []);
  for (const suite of suites) if (!suite.pending) blocked.get(root)!.push(suite);
  hook.pending = true;
  done();
  hook.pending = false;
}

/** Whether a suite, or one in it, has a test that is neither skipped nor filtered out. */
export function hasTestsToRun(runner: Mocha.Runner, suite: Mocha.Suite): boolean {
  if (suite.pending) return false;
  const { _grep: grep, _defaultGrep: everything, _invert: invert } = internals(runner);
  for (const test of suite.tests) {
    if (!test.pending && (grep === everything || test.fullTitle().search(grep) >= 0 !== Boolean(invert))) {
      return true;
    }
  }
  return suite.suites.some((child) => hasTestsToRun(runner, child));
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

export function wantsFullTrace(runner: Mocha.Runner): boolean {
  return Boolean(runner.fullStackTrace);
}

/**
 * A worker sends only the enumerable fields of an error, which `cause` is not. It goes as plain text, since the
 * cause itself may hold what cannot be sent.
 */
export function sendCauses(runner: Mocha.Runner): void {
  if (process.env.MOCHA_WORKER_ID === undefined) return;
  const plain = (cause: unknown, depth: number): object | undefined =>
    cause instanceof Error && depth < 10
      ? { message: cause.message, stack: cause.stack, cause: plain(cause.cause, depth + 1) }
      : undefined;
  runner.on('fail', (_runnable, error: Error) => {
    const value = plain(error.cause, 0);
    if (value) {
      Reflect.defineProperty(error, 'cause', { value, enumerable: true, writable: true, configurable: true });
    }
  });
}
