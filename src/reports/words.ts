// The record as text, for all formats. The page runs this in a browser.
import { isDryRun } from '../record/dry-run';
import {
  TEST_STATUSES,
  type ErrorRecord,
  type Place,
  type RunRecord,
  type StepRecord,
  type TestRecord,
  type TestStatus,
} from '../record/types';
import type { Verdict } from '../record/verdict';
import { diffLines, diffText } from './diff';

const STATUS_WORDS: Record<TestStatus, string> = {
  failed: 'failed',
  passed: 'passed',
  skipped: 'skipped',
  notRun: 'not run',
};

const MAX_GIST = 200;

/** A row of an outline is named by the line of the row. */
export function placeText({ file, line, row }: Place): string {
  return line ? `${file}:${row ?? line}` : file;
}

export function timeText(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function stepText({ keyword = '', text }: StepRecord): string {
  return keyword + text;
}

/** A line for each step, with its data and the steps inside it indented below. */
export function stepLines(steps: StepRecord[], margin = ''): string[] {
  return steps.flatMap((step) => {
    const time = step.status === 'skipped' ? '' : ` in ${timeText(step.duration)}`;
    const data = step.data?.split('\n') ?? [];
    return [
      `${margin}${stepText(step)} ... ${step.status}${time}`,
      ...data.map((line) => `${margin}    ${line}`),
      ...stepLines(step.steps ?? [], `${margin}  `),
    ];
  });
}

/** All that is known of an error: message, diff, trace and causes. */
export function errorText({ name, message, diff, trace, causes = [] }: ErrorRecord): string {
  const parts = [`${name}: ${message}`];
  if (diff) parts.push(diffText(diff));
  if (trace) parts.push(trace);
  return [...parts, ...causes.map((cause) => `Caused by ${errorText(cause)}`)].join('\n\n');
}

/** The latest error of a test, on one line. */
export function gistOf({ attempts }: TestRecord): string {
  const [error] = attempts.findLast(({ errors }) => errors.length > 0)?.errors ?? [];
  if (!error) return '';
  const text = oneLine(error) || error.name;
  return text.length > MAX_GIST ? `${text.slice(0, MAX_GIST)}…` : text;
}

function oneLine(error: ErrorRecord): string {
  const [first = '', ...rest] = error.message
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  // For a step that returned `false`, the later lines hold the values that it read. They say more than the step's text.
  const result = /^The step ".*" (returned \S+)\.$/.exec(first)?.[1];
  if (result && rest.length > 0) return `${result} with ${rest.join(', ')}`;
  // A first line such as "Expected values to be strictly equal:" tells nothing by itself.
  if (!first.endsWith(':')) return first;
  return changeIn(error) ?? [first, ...rest.slice(0, 3)].join(' ');
}

/** The first difference of a diff, in words. Undefined if only white space differs. */
function changeIn({ diff }: ErrorRecord): string | undefined {
  if (!diff) return undefined;
  const lines = diffLines(diff);
  const start = lines.findIndex(({ sign }) => sign === '-' || sign === '+');
  const end = lines.findIndex(({ sign }, at) => at > start && (sign === ' ' || sign === 'gap'));
  const change = lines.slice(start, end < 0 ? undefined : end);
  const textOf = (wanted: string): string => change.find(({ sign }) => sign === wanted)?.text.trim() ?? '';
  const expected = textOf('+');
  const actual = textOf('-');
  if (expected === actual) return undefined;
  if (!expected) return `Did not expect ${actual}`;
  return actual ? `Expected ${expected}, but got ${actual}` : `Expected ${expected}, which is missing`;
}

/** Such as `2 failed, 40 passed`. */
export function countsText({ counts }: Verdict): string {
  const found = TEST_STATUSES.filter((status) => counts[status] > 0);
  return found.map((status) => `${counts[status]} ${STATUS_WORDS[status]}`).join(', ') || 'No tests';
}

/** The counts as a sentence, and one more for flaky tests. */
export function summaryText(verdict: Verdict): string {
  const { flaky } = verdict;
  const retried = flaky > 0 ? ` ${flaky} flaky ${flaky === 1 ? 'test' : 'tests'} passed on a retry.` : '';
  return `${countsText(verdict)}.${retried}`;
}

/** How a run went, in a word or two. */
export function verdictText(record: RunRecord, { passed }: Verdict): string {
  if (passed) return isDryRun(record) ? 'Dry run' : 'Passed';
  return record.runs.some((run) => run.incomplete !== undefined) ? 'Incomplete' : 'Failed';
}
