import { MISSING } from '../../steps/equality/objects';
import { pathText } from '../../steps/equality/path';
import { assertionError } from '../../steps/platform';
import type { Check } from './checks/run';
import { runChecks } from './checks/run-checks';
import { failureOf, wordsFor } from './report';
import { describe } from './rules/describe';
import type { Rule } from './rules/rule';
import type { Shape } from './shape';

/**
 * Throws one `AssertionError` that lists every place where `actual` differs from `shape`, with a diff.
 * @example assertShape(response, { status: 200, body: { id: Number, tags: arrayOf(String) } });
 */
export function assertShape(actual: unknown, shape: Shape): void {
  const failure = failureOf(runChecks(actual, shape).checks);
  if (!failure) return;
  const error = assertionError({ ...failure, operator: 'matchShape', stackStartFn: assertShape });
  throw Object.assign(error, { showDiff: true });
}

/** One part of a shape, held against one part of the value. */
export interface ShapeCheck {
  /** Such as `user.tags[2]`; `''` is the root. */
  path: string;
  passed: boolean;
  /** The value at the path; `undefined` if there is none. */
  actual: unknown;
  /** The part of the shape, as it was written; `absent` for an extra item. */
  expected: unknown;
  message: string;
}

export interface ShapeReport {
  passed: boolean;
  /** Every check, passed or not, in the order of the shape. */
  checks: ShapeCheck[];
  failures: ShapeCheck[];
}

/**
 * Compares as `assertShape` does, and returns the mismatches instead of throwing. A mistake in the shape
 * itself still throws.
 * @example compareShape({ id: '7' }, { id: Number }).failures.map((failure) => failure.path); // ['id']
 */
export function compareShape(actual: unknown, shape: Shape): ShapeReport {
  const passMessages = new Map<Rule, string>();
  const messageOf = (check: Check): string => {
    if (!check.passed) return wordsFor(check).message;
    const message = passMessages.get(check.rule) ?? `is ${describe(check.rule)}`;
    passMessages.set(check.rule, message);
    return message;
  };
  const checks = runChecks(actual, shape).checks.map((check) => ({
    path: pathText(check.at),
    passed: check.passed,
    actual: check.actual === MISSING ? undefined : check.actual,
    expected: check.rule.shape,
    message: messageOf(check),
  }));
  const failures = checks.filter((check) => !check.passed);
  return { passed: failures.length === 0, checks, failures };
}
