// How the runs of a merged record relate to each other.
import { groupBy } from '../text/group-by';
import type { RunSummary } from './types';

export function nameOf(run: RunSummary): string {
  const { shard, isRerun } = run;
  if (!shard) return `${isRerun ? 'The rerun' : 'The run'}${ofProjects(run)}`;
  return `${isRerun ? 'The rerun of shard' : 'Shard'} ${shard.number}/${shard.count}${ofProjects(run)}`;
}

/** Such as ` of phone`, for a run that has left a project out. */
export function ofProjects({ projects }: RunSummary): string {
  return projects && projects.chosen.length < projects.all.length
    ? ` of ${projects.chosen.join(' and ')}`
    : '';
}

/** The runs that have chosen the same projects. The shards of each such group must make a whole. */
export function byProjects(runs: RunSummary[]): RunSummary[][] {
  return [...groupBy(runs, ({ projects }) => projects?.chosen.toSorted().join()).values()];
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

/** Why a rerun must not be laid over the first runs, if it must not. It would turn a real failure into a flaky test. */
export function whyLeftOut(rerun: RunSummary, first: RunSummary[]): string | undefined {
  const sameProject = first.filter(({ projects }) =>
    projects?.chosen.some((name) => rerun.projects?.chosen.includes(name)),
  );
  const candidates = sameProject.length > 0 ? sameProject : first;
  const sameShard = candidates.filter((run) => run.shard?.number === rerun.shard?.number);
  const repeated = sameShard.length > 0 ? sameShard : candidates;
  if (repeated.some((run) => run.start > rerun.start)) return 'is older than the first run';
  const [own] = commitsOf([rerun]);
  const [theirs, ...more] = commitsOf(repeated);
  if (!own || !theirs || [theirs, ...more].includes(own)) return undefined;
  return `is of commit ${shortCommit(own)} and the first run of ${shortCommit(theirs)}`;
}

/** Each once. A run may not know its commit. */
export function commitsOf(runs: RunSummary[]): string[] {
  return [...new Set(runs.flatMap((run) => run.ci?.commit || []))];
}

export function shortCommit(commit: string): string {
  return commit.replace(/^([\da-f]{12})[\da-f]{28,}$/, '$1');
}
