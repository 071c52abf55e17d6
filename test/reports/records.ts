// Records made by hand, for what needs no run.
import { randomUUID } from 'node:crypto';
import type * as R from '../../src/record/types';

export const START = 1_700_000_000_000;

export function step(text: string, more: Partial<R.StepRecord> = {}): R.StepRecord {
  return { kind: 'step', keyword: 'Given ', text, status: 'passed', duration: 1, ...more };
}

export function attempt(steps: R.StepRecord[], ...errors: R.ErrorRecord[]): R.AttemptRecord {
  return { start: START, duration: 5, steps, errors };
}

export function test(title: string, status: R.TestStatus, more: Partial<R.TestRecord> = {}): R.TestRecord {
  const errors = status === 'failed' ? [{ name: 'Error', message: `${title} broke` }] : [];
  const attempts = status === 'passed' || status === 'failed' ? [attempt([], ...errors)] : [];
  return { kind: 'test', title, file: 'test/a.js', tags: [], status, attempts, ...more };
}

export function suite(
  title: string,
  tests: R.TestRecord[],
  more: Partial<R.SuiteRecord> = {},
): R.SuiteRecord {
  return { title, before: [], after: [], tests, suites: [], ...more };
}

export function record(
  suites: R.SuiteRecord[],
  run: Partial<R.RunSummary> = {},
  more: Partial<R.RunRecord> = {},
): R.RunRecord {
  const host = { fredastaire: '0.1.0', node: '20.19.0', os: 'linux', cpu: 'x64' };
  return {
    version: 1,
    title: 'project',
    runs: [{ id: randomUUID(), start: START, duration: 100, failed: false, problems: [], host, ...run }],
    merged: false,
    root: suite('', [], { suites }),
    definitions: [],
    features: [],
    warnings: [],
    ...more,
  };
}
