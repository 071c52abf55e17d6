import type { RunRecord, TestRecord } from '../../record/types';
import { isFlaky } from '../../record/verdict';
import { allTests, type PlacedTest } from '../../record/walk';

/** A test as the page lists it. */
export interface Entry extends PlacedTest {
  /** From its file and titles, so that a link still holds in the next run's report. */
  id: string;
}

/** Failures come first, and flaky tests after them. */
export function entriesOf(record: RunRecord): Entry[] {
  const uses = new Map<string, number>();
  const entries = allTests(record.root).map(({ test, suites }) => {
    const hash = hashOf([test.file, ...suites.map((suite) => suite.title), test.title].join('\n'));
    const use = (uses.get(hash) ?? 0) + 1;
    uses.set(hash, use);
    return { test, suites, id: use === 1 ? hash : `${hash}-${use}` };
  });
  return SECTIONS.flatMap((section) => entries.filter((entry) => sectionOf(entry) === section));
}

const SECTIONS = ['Failures', 'Flaky', 'Other tests'] as const;

export function sectionOf({ test }: Entry): (typeof SECTIONS)[number] {
  if (test.status === 'failed') return 'Failures';
  return isFlaky(test) ? 'Flaky' : 'Other tests';
}

/** A tag that tells how a test runs, and not what it is about. */
export function isSettingTag(tag: string): boolean {
  return /^@(?:(?:timeout|retries|lock):.+|soft|skip|only|failing|serial|parallel|exclusive)$/.test(tag);
}

export function isRetried(test: TestRecord): boolean {
  return test.attempts.length > Math.max(1, test.repeats?.failed ?? 0);
}

/** Whether a test belongs under a status, or under `flaky`, `retried` or `known`. */
export function hasStatus({ test }: Entry, status: string | undefined): boolean {
  if (status === 'flaky') return isFlaky(test);
  if (status === 'retried') return isRetried(test);
  if (status === 'known') return test.knownFailure === true;
  return !status || test.status === status;
}

/** FNV-1a. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}
