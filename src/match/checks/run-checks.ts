// How each kind of rule is held against a value. The entry is `runChecks`, at the end.
import { contrast } from '../../../steps/equality/contrast';
import { differences, holdsBytesOrErrors, type Difference } from '../../../steps/equality/differences';
import { isEqual } from '../../../steps/equality/equal';
import { isObject, MISSING } from '../../../steps/equality/objects';
import { child, placeText, type Path } from '../../../steps/equality/path';
import { codedError } from '../../../steps/errors';
import { NativePromise } from '../../../steps/platform';
import { shorten, show } from '../../../steps/show';
import { absent } from '../combinators';
import { compile } from '../rules/compile';
import { shapeText } from '../rules/describe';
import {
  partOf,
  type Callable,
  type Matcher,
  type Rule,
  type RuleKind,
  type Schema,
  type SchemaIssue,
} from '../rules/rule';
import { invalidShape, isCombinator } from '../shape';
import { isThenable, read, readAll } from '../values';
import { checkAnyOf } from './any-of';
import { checkIncluding } from './including';
import { Run, type Check, type Checker } from './run';

const TYPE_TESTS = new Map<unknown, (value: unknown) => boolean>([
  [String, (value) => typeof value === 'string'],
  [Number, (value) => typeof value === 'number'],
  [Boolean, (value) => typeof value === 'boolean'],
  [BigInt, (value) => typeof value === 'bigint'],
  [Symbol, (value) => typeof value === 'symbol'],
  [Function, (value) => typeof value === 'function'],
  [Array, Array.isArray],
  [Object, isObject],
]);

/** The places at which to report two unequal values. That is the whole value, unless it would print bytes or stacks. */
function placesOf(actual: unknown, expected: unknown, at: Path): Difference[] {
  const byPath = isObject(actual) && holdsBytesOrErrors(expected);
  return byPath ? differences(actual, expected, at) : [{ at, actual, expected }];
}

/** The rule for one place inside an expected value. */
function ruleAt({ expected }: Difference, rule: Rule): Rule {
  if (expected === MISSING) return NOTHING;
  return expected === rule.shape ? rule : { ...rule, shape: expected };
}

const checkValue: Checker = (run, rule, actual, at) => {
  if (isEqual(actual, rule.shape)) return run.record(true, rule, actual, at);
  for (const place of placesOf(actual, rule.shape, at)) {
    run.record(false, ruleAt(place, rule), place.actual, place.at, () =>
      contrast(place.actual, place.expected),
    );
  }
};

const checkPattern: Checker = (run, rule, actual, at) => {
  // A copy, since a global or sticky expression remembers where it last matched.
  run.record(typeof actual === 'string' && new RegExp(rule.shape as RegExp).test(actual), rule, actual, at);
};

const checkClass: Checker = (run, rule, actual, at) => {
  const passed = TYPE_TESTS.get(rule.shape)?.(actual) ?? actual instanceof (rule.shape as Callable);
  run.record(passed, rule, actual, at);
};

const checkSame: Checker = (run, rule, actual, at) => {
  const first = run.bindingOf(rule.text);
  if (!first) run.bind([{ label: rule.text, value: actual, at }]);
  if (!first || isEqual(actual, first.value)) return run.record(true, rule, actual, at);
  for (const place of placesOf(actual, first.value, at)) {
    run.record(false, rule, place.actual, place.at, () => {
      const wording = contrast(place.actual, place.expected);
      return {
        ...wording,
        expected: `${wording.expected} (${shapeText(rule)} met it at ${placeText(first.at)})`,
      };
    });
  }
};

/** The rule for a place where the shape has nothing. */
const NOTHING = compile(absent);
const UNREADABLE = Symbol('unreadable');

/** The value at a key, read once. A getter that throws is recorded as the mismatch. */
function readKey(
  run: Run,
  rule: Rule,
  parent: Record<PropertyKey, unknown>,
  key: PropertyKey,
  at: Path,
): unknown {
  try {
    return read(parent, key);
  } catch (error) {
    run.tolerate(error);
    run.record(false, rule, undefined, at, () => ({ found: `a getter that threw ${thrownText(error)}` }));
    return UNREADABLE;
  }
}

const checkObject: Checker = (run, rule, actual, at) => {
  if (isThenable(actual)) {
    return run.record(false, rule, actual, at, () => ({ found: 'a promise', note: 'await it first' }));
  }
  if (!isObject(actual) || Array.isArray(actual)) return run.record(false, rule, actual, at);
  if (rule.parts.length === 0) run.record(true, rule, actual, at);
  for (let index = 0; index < rule.keys.length; index++) {
    const key = rule.keys[index] as PropertyKey;
    const place = child(at, key);
    const value = readKey(run, partOf(rule, index), actual, key, place);
    if (value !== UNREADABLE) run.check(partOf(rule, index), value, place);
  }
};

// Arrays are walked by index, so that a hole is an `undefined` item and not one to pass over.

const checkArray: Checker = (run, rule, actual, at) => {
  if (!Array.isArray(actual)) return run.record(false, rule, actual, at);
  const length = Math.max(actual.length, rule.parts.length);
  if (length === 0) run.record(true, rule, actual, at);
  for (let index = 0; index < length; index++) {
    if (index < actual.length && index < rule.parts.length) {
      run.check(partOf(rule, index), actual[index], child(at, index));
    } else {
      recordUnpaired(run, rule.parts[index], actual[index], child(at, index));
    }
  }
};

function recordUnpaired(run: Run, rule: Rule | undefined, item: unknown, at: Path): void {
  if (rule) run.record(false, rule, MISSING, at, () => ({ note: 'a missing item' }));
  else run.record(false, NOTHING, item, at, () => ({ note: 'an extra item' }));
}

const checkArrayOf: Checker = (run, rule, actual, at) => {
  if (!Array.isArray(actual)) return run.record(false, rule, actual, at);
  if (actual.length === 0) run.record(true, rule, actual, at);
  for (let index = 0; index < actual.length; index++) {
    run.check(partOf(rule), actual[index], child(at, index));
  }
};

const THREW = Symbol('threw');

function thrownText(error: unknown): string {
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

const checkFunction: Checker = (run, rule, actual, at) => {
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

const checkMatcher: Checker = (run, rule, actual, at) => {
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

const checkSchema: Checker = (run, rule, actual, at) => {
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

const checkAbsent: Checker = (run, rule, actual, at) => {
  run.record(actual === MISSING, rule, actual, at);
};

const checkOptional: Checker = (run, rule, actual, at) => {
  if (actual === MISSING || actual === undefined) run.record(true, rule, actual, at);
  else run.check(partOf(rule), actual, at);
};

const checkNot: Checker = (run, rule, actual, at) => {
  run.record(!run.trial(partOf(rule), actual, at, true).passed, rule, actual, at);
};

const checkAllOf: Checker = (run, rule, actual, at) => {
  for (const part of rule.parts) run.check(part, actual, at);
};

const checkImplies: Checker = (run, rule, actual, at) => {
  const condition = run.trial(partOf(rule, 0), actual, at, true);
  if (!condition.passed) return run.record(true, rule, actual, at);
  run.bind(condition.bindings);
  run.check(partOf(rule, 1), actual, at);
};

const checkExplain: Checker = (run, rule, actual, at) => {
  const start = run.checks.length;
  run.check(partOf(rule), actual, at);
  for (let index = start; index < run.checks.length; index++) {
    const check = run.checks[index] as Check;
    if (!check.passed) (check.explanations ??= []).push(rule.text);
  }
};

const CHECKERS: Record<RuleKind, Checker> = {
  absent: checkAbsent,
  allOf: checkAllOf,
  anyOf: checkAnyOf,
  array: checkArray,
  arrayOf: checkArrayOf,
  class: checkClass,
  explain: checkExplain,
  function: checkFunction,
  implies: checkImplies,
  including: checkIncluding,
  matcher: checkMatcher,
  not: checkNot,
  object: checkObject,
  optional: checkOptional,
  pattern: checkPattern,
  same: checkSame,
  schema: checkSchema,
  value: checkValue,
};

/** Holds a shape against a value. `negated` says that the caller hopes for a mismatch. */
export function runChecks(actual: unknown, shape: unknown, negated = false): { rule: Rule; checks: Check[] } {
  try {
    const rule = compile(shape);
    const run = new Run(CHECKERS, negated);
    run.check(rule, actual, undefined);
    return { rule, checks: run.checks };
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    const message = 'The shape or the value is nested too deeply for the call stack. Compare it in parts.';
    throw Object.assign(codedError('TOO_DEEP', message, RangeError), { cause: error });
  }
}
