import { resolve } from 'node:path';
import { codedError } from '../../steps/errors';
import { fs, printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import type { SuiteRecord } from '../record/types';
import { durationOf } from '../record/verdict';
import { allTests } from '../record/walk';
import type { Setting } from '../settings/settings';
import { readHtml } from './read-html';

/**
 * The milliseconds that each test took by an HTML report, by its id. Throws if the file is no such report.
 *
 * @param reports those that this run writes
 */
export function readTimings(
  setting: Setting<string>,
  reports: Setting<string[]> | undefined,
): Map<string, number> {
  const file = resolve(setting.folder, setting.value);
  const name = showPath(file);
  if (reports?.value.some((each) => resolve(reports.folder, each) === file)) {
    const message = `${name} is both the timings and a report of this run. Every shard must read the same timings, so keep them in a file of their own.`;
    throw codedError('INVALID_SETTING', message);
  }
  const timings = new Map<string, number>();
  const isMissing = !fs.existsSync(file);
  if (!isMissing) addTimings(readHtml(file).root, timings, 0);
  if (timings.size === 0) {
    printError(
      `${name} ${isMissing ? 'is missing' : 'has no timings'}, so the tests are dealt out by count.`,
    );
  }
  return timings;
}

/** The time of a suite's own hooks is shared among its tests. Root hooks run in every shard anyway. */
function addTimings(suite: SuiteRecord, timings: Map<string, number>, ofHooks: number): void {
  for (const test of suite.tests) {
    // A test that never ran says nothing about its time.
    if (test.id && test.status !== 'notRun') timings.set(test.id, durationOf(test) + ofHooks);
  }
  for (const child of suite.suites) {
    const hooks = child.isProject ? [] : [...child.before, ...child.after];
    const time = hooks.reduce((sum, { duration }) => sum + duration, 0);
    addTimings(child, timings, ofHooks + (time && time / Math.max(1, allTests(child).length)));
  }
}
