// For workers: where the runner would walk the tree by itself, we tell it which suite or test comes next.
import { requireMembers } from './members';

type Done = (cut?: Mocha.Suite) => void;

/** The private members of a runner that are used here. ARCHITECTURE.md gives the reason for each. */
interface Internals {
  runSuite: (this: unknown, suite: Mocha.Suite, done: Done) => void;
  runTests: (this: unknown, suite: Mocha.Suite, done: Done) => void;
  hook: (this: unknown, kind: string, done: (error?: unknown) => void) => void;
  /** Mocha 10 lacks these two. */
  failAffectedTests?: (suite: Mocha.Suite, error: Error, title: string) => void;
  _failedBeforeEachHook?: { error: Error; title: string };
}

function internals(runner: Mocha.Runner): Internals {
  return runner as unknown as Internals;
}

export interface SuiteControls {
  /**
   * Runs a suite's `before` hooks, then `serve`, then its `after` hooks. `serve` is left out if a `before` hook fails.
   * It runs what it likes in the suite, and then calls `leave`.
   */
  runSuite(suite: Mocha.Suite, serve: (leave: () => void) => void, done: () => void): void;
  /** Runs a test of the open suite, with its hooks and retries. If a hook fails, `done` gets the hook's suite. */
  runTest(test: Mocha.Test, done: Done): void;
}

/** Has `runRoot` called between the runner's events `start` and `end`, in place of its walk. */
export function takeOverRun(runner: Mocha.Runner, runRoot: (done: () => void) => void): void {
  requireMembers('Runner', runner, ['runSuite']);
  internals(runner).runSuite = (_root, done) => runRoot(done);
}

/** As `takeOverRun`, for a caller that will have this runner run suites and tests. */
export function takeOverSuites(runner: Mocha.Runner, runRoot: (done: () => void) => void): SuiteControls {
  const { runSuite, runTests } = internals(runner);
  const serving = new Map<Mocha.Suite, (leave: () => void) => void>();
  takeOverRun(runner, runRoot);
  internals(runner).runTests = (suite, done) =>
    serving.get(suite)?.(() => {
      // Mocha would go on to the suites inside. It looks for the first of them before this call returns.
      const { suites } = suite;
      suite.suites = [];
      done();
      suite.suites = suites;
    });

  return {
    runSuite(suite, serve, done) {
      serving.set(suite, serve);
      // Mocha would count all the tests of the suite, each time that a worker comes back to it.
      const grepTotal = Reflect.get(runner, 'grepTotal');
      runner.grepTotal = () => 1;
      runSuite.call(runner, suite, () => done());
      runner.grepTotal = grepTotal;
    },
    runTest(test, done) {
      const suite = test.parent as Mocha.Suite;
      const { tests } = suite;
      runner.suite = suite;
      // Mocha copies the list as it starts.
      suite.tests = [test];
      runTests.call(runner, suite, done);
      suite.tests = tests;
    },
  };
}

/** The tests that Mocha fails behind a hook, under `--fail-hook-affected-tests`. */
export interface Affected {
  suite: Mocha.Suite;
  /** Whether the tests of the suites inside are affected too. */
  isDeep: boolean;
  error: Error;
  /** Of the hook. */
  title: string;
}

/** Has `listener` called where the runner would fail the rest of a suite. */
export function onAffectedTests(runner: Mocha.Runner, listener: (affected: Affected) => void): void {
  const self = internals(runner);
  if (!self.failAffectedTests) return;
  self.failAffectedTests = (suite, error, title) => listener({ suite, isDeep: true, error, title });
  // After a `beforeEach`, Mocha 11 fails only what is left in its own list, and `runTest` has left nothing there.
  const { hook } = self;
  self.hook = (kind, done) =>
    hook.call(runner, kind, (error) => {
      const suite = runner.test?.parent;
      if (error && suite && self._failedBeforeEachHook) {
        listener({ suite, isDeep: false, ...self._failedBeforeEachHook });
      }
      done(error);
    });
}

export function failAffectedTests(runner: Mocha.Runner, { suite, isDeep, error, title }: Affected): void {
  const { suites } = suite;
  if (!isDeep) suite.suites = [];
  internals(runner).failAffectedTests?.(suite, error, title);
  suite.suites = suites;
}
