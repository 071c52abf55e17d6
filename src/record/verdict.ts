import type { RunRecord, RunSummary, StepStatus, TestRecord, TestStatus } from './types';
import { allTests, groupBy } from './walk';

/** How a run went. Every format, and the exit code of `merge`, takes it from here. */
export interface Verdict {
  passed: boolean;
  counts: Record<TestStatus, number>;
  /** What is wrong with the run itself, a sentence each. */
  problems: string[];
}

/** How many missing shards are named. */
const MAX_NAMED = 20;

export function verdictOf(record: RunRecord): Verdict {
  const counts = { failed: 0, passed: 0, skipped: 0, notRun: 0 };
  for (const { test } of allTests(record.root)) counts[test.status]++;
  const problems = record.runs.flatMap((run) => problemsOf(run, counts.failed > 0));
  if (record.merged) problems.push(...gapsIn(record.runs));
  return { passed: counts.failed === 0 && problems.length === 0, counts, problems };
}

export function isFailure(status: StepStatus): boolean {
  return status !== 'passed' && status !== 'skipped';
}

export function durationOf(test: TestRecord): number {
  return test.attempts.reduce((sum, attempt) => sum + attempt.duration, 0);
}

/** From the first run's start to the last one's end. */
export function spanOf({ runs }: RunRecord): { start: number; duration: number } {
  const start = Math.min(...runs.map((run) => run.start));
  const end = Math.max(...runs.map((run) => run.start + run.duration));
  return { start, duration: end - start };
}

function nameOf({ shard }: RunSummary): string {
  return shard ? `Shard ${shard.number}/${shard.count}` : 'The run';
}

function problemsOf(run: RunSummary, hasFailures: boolean): string[] {
  const problems = run.problems.map((problem) => (run.shard ? `${nameOf(run)}: ${problem}` : problem));
  if (run.incomplete !== undefined) return [`${nameOf(run)} is incomplete. ${run.incomplete}`, ...problems];
  if (!run.failed || hasFailures || problems.length > 0) return problems;
  return [`${nameOf(run)} failed, though none of its tests did. Its output says why.`];
}

/** Why these runs do not add up to a whole one. */
function gapsIn(runs: RunSummary[]): string[] {
  const gaps = [...repeatedRuns(runs), ...missingShards(runs)];
  for (const run of runs) if (run.isDryRun) gaps.push(`${nameOf(run)} was a dry run.`);
  if (new Set(runs.flatMap((run) => run.fileList ?? [])).size > 1) {
    gaps.push('The shards were dealt from different lists of files, so a file may be in none of them.');
  }
  return gaps;
}

function repeatedRuns(runs: RunSummary[]): string[] {
  const same = groupBy(runs, (run) => (run.shard ? nameOf(run) : run.id));
  return [...same.values()].flatMap(([first, ...others]) => {
    if (!first || others.length === 0) return [];
    return `${nameOf(first)} is there ${others.length === 1 ? 'twice' : `${others.length + 1} times`}.`;
  });
}

function missingShards(runs: RunSummary[]): string[] {
  const shards = runs.flatMap((run) => run.shard ?? []);
  return [...groupBy(shards, (shard) => shard.count)].flatMap(([count, found]) => {
    const present = new Set(found.map((shard) => shard.number));
    const missing: string[] = [];
    for (let number = 1; number <= count && missing.length < MAX_NAMED; number++) {
      if (!present.has(number)) missing.push(`${number}/${count}`);
    }
    if (missing.length === 0) return [];
    if (missing.length === 1) return `Shard ${missing[0]} is missing.`;
    const more = count - present.size - missing.length;
    return `Shards ${missing.join(', ')}${more > 0 ? ` and ${more} more` : ''} are missing.`;
  });
}
