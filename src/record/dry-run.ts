import type { RunRecord } from './types';
import { allTests } from './walk';

export const DRY_RUN_NOTICE = 'This was a dry run: no test was executed.';

export function isDryRun({ runs }: RunRecord): boolean {
  return runs.every((run) => run.isDryRun);
}

/** Mocha passes every test of a dry run without calling it. A report shows those tests as skipped. */
export function skipDryPasses(record: RunRecord): void {
  if (!isDryRun(record)) return;
  for (const { test } of allTests(record.root)) {
    if (test.status !== 'passed') continue;
    test.status = 'skipped';
    test.knownFailure = undefined;
    test.attempts = [];
  }
}
