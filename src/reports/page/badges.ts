// The short labels of a test, which the page shows and the search finds.
import type { AttemptRecord, TestRecord } from '../../record/types';
import { attachmentsIn } from '../../record/walk';
import { isRetried, isSettingTag, type Entry } from './entries';

type Badge = [kind: string, label: string];

export function statusBadges({ test, suites }: Entry): Badge[] {
  const badges: Badge[] = [];
  if (test.kind === 'before') badges.push(['failed', 'setup']);
  if (test.kind === 'after') badges.push(['failed', 'teardown']);
  if (test.status === 'notRun') badges.push(['', 'not run']);
  const wasWanted = test.status === 'skipped' && !test.declaredSkipped;
  if (wasWanted && suites.some(({ tests }) => tests[0]?.kind === 'before')) {
    badges.push(['', 'its setup failed']);
  }
  if (test.knownFailure) badges.push(['known', 'known failure']);
  const { repeats } = test;
  if (repeats?.failed) badges.push(['failed', `failed ${repeats.failed} of ${repeats.count}`]);
  else if (repeats) badges.push(['', `${repeats.count} repeats`]);
  if (isRetried(test)) badges.push(['retried', `${test.attempts.length} attempts`]);
  return badges;
}

export function otherBadges({ test, suites }: Entry): Badge[] {
  const { length } = attachmentsIn(test.attempts.flatMap((attempt) => attempt.steps));
  const inTitles = [test, ...suites].flatMap(({ title }) => title.split(/\s/));
  const tags = test.tags.filter((tag) => !inTitles.includes(tag));
  const badges = tags.map((tag): Badge => [isSettingTag(tag) ? '' : 'tag', tag]);
  return length > 0 ? [['', length === 1 ? '1 attachment' : `${length} attachments`], ...badges] : badges;
}

/** Such as `worker 1 of shard 2`. Undefined in a run without workers. */
export function workerText({ shard }: TestRecord, { worker }: AttemptRecord): string | undefined {
  if (worker === undefined) return undefined;
  return shard ? `worker ${worker} of shard ${shard}` : `worker ${worker}`;
}
