// A plug-in that must be in the process of the running test works in the workers. The main process, which passes each
// result on to the reporters, must then keep that plug-in from hearing of the result a second time.
import { EventEmitter } from 'node:events';
import { reporterOf, setReporter } from '../mocha/host';
import type { RunContext } from '../run/observers';

const RESULT_EVENTS = [
  'suite',
  'suite end',
  'test',
  'test end',
  'hook',
  'hook end',
  'pass',
  'fail',
  'pending',
  'retry',
];

/**
 * A plug-in such as dd-trace listens to each runner from a wrapper of `Runner#run`. Call this before `run`, and the
 * function that it returns right after, to take those listeners off.
 */
export function watchListeners(runner: Mocha.Runner): () => void {
  const before = new Set(RESULT_EVENTS.flatMap((event) => runner.rawListeners(event)));
  return () => {
    for (const event of RESULT_EVENTS) {
      for (const listener of runner.rawListeners(event)) {
        if (!before.has(listener)) runner.off(event, listener as () => void);
      }
    }
  };
}

/** allure-mocha's reporter. It has a mode for a worker, and with `parallel` it only writes what concerns the whole run. */
type Allure = new (runner: object, options: object, isInWorker?: boolean) => object;

function allureOf(mocha: Mocha): Allure | undefined {
  const reporter = reporterOf(mocha);
  return reporter.name === 'AllureMochaReporter' ? (reporter as Allure) : undefined;
}

/** Any other reporter runs in the main process alone. */
export function adaptWorkerReporter(mocha: Mocha): void {
  const Reporter = allureOf(mocha);
  setReporter(mocha, function (runner: Mocha.Runner, options: object) {
    if (Reporter) new Reporter(withTestsOfOneVisit(runner), options, true);
  });
}

/** Allure closes the tests of a suite when that suite ends. A worker may visit a suite many times, for a few tests each. */
function withTestsOfOneVisit(runner: Mocha.Runner): EventEmitter {
  const relay = new EventEmitter();
  const visited = new Set<Mocha.Test>();
  runner.on('test', (test) => visited.add(test)).on('pending', (test) => visited.add(test));
  runner.on('suite end', (suite) => {
    const tests = suite.tests.filter((test) => visited.delete(test));
    relay.emit('suite end', Object.create(suite, { tests: { value: tests } }));
  });
  for (const event of RESULT_EVENTS.filter((each) => each !== 'suite end')) {
    runner.on(event, (...args: unknown[]) => relay.emit(event, ...args));
  }
  return relay;
}

export function adaptMainReporter(mocha: Mocha, run: RunContext): void {
  const Reporter = allureOf(mocha);
  if (!Reporter) return;
  // No worker can report a test that has ended its worker.
  const lostTests = new EventEmitter();
  run.observe({
    result(event, test, error) {
      if (event !== 'fail' || test.type !== 'test') return;
      lostTests.emit('test', test);
      lostTests.emit('fail', test, error);
      lostTests.emit('test end', test);
    },
  });
  setReporter(mocha, function (runner: object, options: object) {
    new Reporter(lostTests, options, true);
    return new Reporter(runner, { ...options, parallel: true });
  });
}
