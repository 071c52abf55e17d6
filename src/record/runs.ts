// How the runs of a merged record relate to each other.
import { groupBy } from '../text/group-by';
import type { RunSummary } from './types';

export function nameOf({ shard, isRerun }: RunSummary): string {
  if (!shard) return isRerun ? 'The rerun' : 'The run';
  return `${isRerun ? 'The rerun of shard' : 'Shard'} ${shard.number}/${shard.count}`;
}

/**
 * The runs that reruns are laid over. `--failed` runs everything when nothing has failed yet, so where all are reruns,
 * the earliest of each shard is the first run.
 */
export function firstRuns(runs: RunSummary[]): RunSummary[] {
  const first = runs.filter((run) => !run.isRerun);
  if (first.length > 0) return first;
  const byStart = runs.toSorted((a, b) => a.start - b.start);
  return [...groupBy(byStart, nameOf).values()].flatMap((group) => group.slice(0, 1));
}

/** A rerun that is left over from an earlier build must not turn a new failure into a flaky test. */
export function isStale(rerun: RunSummary, first: RunSummary[]): boolean {
  const sameShard = first.filter((run) => run.shard?.number === rerun.shard?.number);
  return (sameShard.length > 0 ? sameShard : first).some((run) => run.start > rerun.start);
}
