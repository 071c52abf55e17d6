import { currentRetryOf } from '../mocha/runnable';
import { settings } from '../settings/settings';
import type { Observer, Role } from './observers';

/** Under `forbidFlaky`, fails a run in which a test passed only on a retry. It works under any reporter. */
export function flakyGuard(role: Role): Observer | undefined {
  const { forbidFlaky } = settings();
  // The main process hears of every test that its workers pass.
  if (!forbidFlaky?.value || role === 'worker') return undefined;
  const flaky: string[] = [];
  return {
    start(runner) {
      runner.on('pass', (test) => {
        if (currentRetryOf(test) > 0) flaky.push(test.titlePath().join(' › '));
      });
    },
    problem() {
      if (flaky.length === 0) return undefined;
      const count = flaky.length === 1 ? '1 test is' : `${flaky.length} tests are`;
      return [
        `${count} flaky, and ${forbidFlaky.source} forbids that. Passed only on a retry:`,
        ...flaky,
      ].join('\n  ');
    },
  };
}
