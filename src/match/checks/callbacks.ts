import { isObject, MISSING } from '../../../steps/equality/objects';
import { child, placeText, type Path } from '../../../steps/equality/path';
import { NativePromise } from '../../../steps/platform';
import { shorten, show } from '../../../steps/show';
import type { Callable, Matcher, Rule, Schema, SchemaIssue } from '../rules/rule';
import { invalidShape, isCombinator } from '../shape';
import { isThenable, readAll } from '../values';
import type { Checker, Run } from './run';

const THREW = Symbol('threw');

export function thrownText(error: unknown): string {
  const text = error instanceof Error ? `${error.name}: ${error.message}` : show(error);
  return shorten(text.trim(), 1000);
}

/** Runs the user's code. If it throws, that is recorded as the mismatch and the result is THREW. */
function call(run: Run, rule: Rule, actual: unknown, at: Path, code: () => unknown): unknown {
  let result: unknown;
  try {
    result = code();
  } catch (error) {
    run.tolerate(error);
    run.record(false, rule, actual, at, () => ({ note: `it threw ${thrownText(error)}` }));
    return THREW;
  }
  if (!isThenable(result)) return result;
  // Left unhandled, a rejection would fail whichever test runs next.
  NativePromise.resolve(result).catch(() => {});
  throw invalidShape(
    `The ${rule.kind} at ${placeText(at)} returned a promise. Matching is synchronous: await the value first.`,
  );
}

export const checkFunction: Checker = (run, rule, actual, at) => {
  const fn = rule.shape as Callable;
  const result = call(run, rule, actual, at, () => fn(actual));
  if (isCombinator(result)) {
    throw invalidShape(
      `The function at ${placeText(at)} returned the shape ${result.kind}(…), which checks nothing there. ` +
        `Put ${result.kind}(…) in the function's place, or call assertShape() in it.`,
    );
  }
  if (result !== THREW) run.record(result === undefined || Boolean(result), rule, actual, at);
};

export const checkMatcher: Checker = (run, rule, actual, at) => {
  const result = call(run, rule, actual, at, () => (rule.shape as Matcher).test(actual));
  if (result !== THREW) run.record(Boolean(result), rule, actual, at);
};

function recordIssue(run: Run, rule: Rule, actual: unknown, at: Path, issue: SchemaIssue): void {
  const keys = Array.from(issue.path ?? [], (step) => (isObject(step) ? step.key : step));
  let found: unknown = MISSING;
  try {
    found = readAll(actual, keys);
  } catch (error) {
    run.tolerate(error);
  }
  run.record(false, rule, found, keys.reduce(child, at), () => ({ message: issue.message }));
}

export const checkSchema: Checker = (run, rule, actual, at) => {
  const result = call(run, rule, actual, at, () => (rule.shape as Schema)['~standard'].validate(actual));
  if (result === THREW) return;
  if (!isObject(result)) {
    throw invalidShape(
      `The schema at ${placeText(at)} returned ${show(result)}. A Standard Schema returns { value } or { issues }.`,
    );
  }
  const issues = result.issues as readonly SchemaIssue[] | undefined;
  if (!issues?.length) return run.record(!issues, rule, actual, at);
  for (const issue of issues) recordIssue(run, rule, actual, at, issue);
};
