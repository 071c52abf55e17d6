// The record as text, for all formats. The page runs this in a browser.
import {
  TEST_STATUSES,
  type ErrorRecord,
  type Place,
  type StepRecord,
  type TestStatus,
} from '../record/types';
import { diffLines } from './diff';

const STATUS_WORDS: Record<TestStatus, string> = {
  failed: 'failed',
  passed: 'passed',
  skipped: 'skipped',
  notRun: 'not run',
};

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
  if (diff) {
    const lines = diffLines(diff).map(({ sign, text }) => (sign === 'gap' ? text : `${sign} ${text}`));
    parts.push(`+ expected - actual\n\n${lines.join('\n')}`);
  }
  if (trace) parts.push(trace);
  return [...parts, ...causes.map((cause) => `Caused by ${errorText(cause)}`)].join('\n\n');
}

/** Such as `2 failed, 40 passed`. */
export function countsText(counts: Record<TestStatus, number>): string {
  const found = TEST_STATUSES.filter((status) => counts[status] > 0);
  return found.map((status) => `${counts[status]} ${STATUS_WORDS[status]}`).join(', ') || 'No tests';
}
