import { gapsIn } from './gaps';
import { nameOf, ofProjects } from './runs';
import type { RunRecord, RunSummary, StepRecord, StepStatus, TestRecord, TestStatus } from './types';
import { allTests } from './walk';

/** How a run went. Every format, and the exit code of `merge`, takes it from here. */
export interface Verdict {
  passed: boolean;
  counts: Record<TestStatus, number>;
  /** How many of the passed tests needed another attempt. */
  flaky: number;
  /** What is wrong with the run itself, a sentence each. */
  problems: string[];
}

export function verdictOf(record: RunRecord): Verdict {
  const counts = { failed: 0, passed: 0, skipped: 0, notRun: 0 };
  let flaky = 0;
  for (const { test } of allTests(record.root)) {
    counts[test.status]++;
    if (isFlaky(test)) flaky++;
  }
  const problems = record.runs.flatMap((run) =>
    failedSilently(run, counts.failed + counts.notRun > 0)
      ? `${nameOf(run)} failed, though none of its tests did. Its output says why.`
      : problemsOf(run),
  );
  if (record.merged) problems.push(...gapsIn(record));
  // Any other failure explains why tests were not reached, and fails the run already.
  if (counts.notRun > 0 && counts.failed === 0 && problems.length === 0) {
    problems.push(`${counts.notRun} planned ${counts.notRun === 1 ? 'test' : 'tests'} never ran.`);
  }
  return { passed: counts.failed === 0 && problems.length === 0, counts, flaky, problems };
}

/** Whether it passed after an attempt that failed. */
export function isFlaky({ status, attempts }: TestRecord): boolean {
  return status === 'passed' && attempts.slice(0, -1).some(({ errors }) => errors.length > 0);
}

export function isFailure(status: StepStatus): boolean {
  return status !== 'passed' && status !== 'skipped';
}

/** The steps that an attempt's errors came through, from the outermost in. */
export function failedChainIn(steps: StepRecord[]): StepRecord[] {
  const chain: StepRecord[] = [];
  let step = steps.find(({ status }) => isFailure(status));
  while (step) {
    chain.push(step);
    step = step.error ? undefined : step.steps?.findLast(({ status }) => isFailure(status));
  }
  return chain;
}

/** The innermost step that an attempt's errors came from. */
export function culpritIn(steps: StepRecord[]): StepRecord | undefined {
  return failedChainIn(steps).at(-1);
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

function problemsOf(run: RunSummary): string[] {
  const isNamed = run.shard ?? run.isRerun ?? ofProjects(run);
  const problems = run.problems.map((problem) => (isNamed ? `${nameOf(run)}: ${problem}` : problem));
  if (run.incomplete === undefined) return problems;
  return [`${nameOf(run)} is incomplete. ${run.incomplete}`, ...problems];
}

/** A run that ended with an exit code other than 0, for a reason that its record does not hold. */
function failedSilently(run: RunSummary, hasFailures: boolean): boolean {
  return run.failed && !(run.hadFailures ?? hasFailures) && problemsOf(run).length === 0;
}
