// The setting `forbidFlaky` fails a run in which a test passed only on a retry. It works under any reporter.
import { currentRetryOf } from '../mocha/runnable';
import { settings } from '../settings/settings';
import type { RunContext } from './observers';

export function forbidFlakyTests(run: Pick<RunContext, 'events' | 'observe' | 'follow'>): void {
  const { forbidFlaky } = settings();
  if (!forbidFlaky?.value) return;
  run.observe({
    result(event, test) {
      if (event !== 'pass' || currentRetryOf(test as Mocha.Test) === 0) return;
      run.events.emit({ type: 'flaky', title: test.titlePath().join(' › ') });
    },
  });

  const titles: string[] = [];
  run.events.on('flaky', ({ title }) => titles.push(title));
  run.follow({
    problem() {
      if (titles.length === 0) return undefined;
      const count = titles.length === 1 ? '1 test is' : `${titles.length} tests are`;
      return [
        `${count} flaky, and ${forbidFlaky.source} forbids that. Passed only on a retry:`,
        ...titles,
      ].join('\n  ');
    },
  });
}
