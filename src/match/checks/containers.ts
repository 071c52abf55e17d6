import { isObject, MISSING } from '../../../steps/equality/objects';
import { child, type Path } from '../../../steps/equality/path';
import { absent } from '../combinators';
import { compile } from '../rules/compile';
import { partOf, type Rule } from '../rules/rule';
import { isThenable, read } from '../values';
import { thrownText } from './callbacks';
import type { Checker, Run } from './run';

/** The rule for a place where the shape has nothing. */
export const NOTHING = compile(absent);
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

export const checkObject: Checker = (run, rule, actual, at) => {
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

export const checkArray: Checker = (run, rule, actual, at) => {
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

export const checkArrayOf: Checker = (run, rule, actual, at) => {
  if (!Array.isArray(actual)) return run.record(false, rule, actual, at);
  if (actual.length === 0) run.record(true, rule, actual, at);
  for (let index = 0; index < actual.length; index++) {
    run.check(partOf(rule), actual[index], child(at, index));
  }
};
