import { isEqual } from '../../../steps/equality/equal';
import { isObject } from '../../../steps/equality/objects';
import type { Callable } from '../rules/rule';
import { placeText } from '../path';
import { shapeText } from '../rules/describe';
import { contrast } from './contrast';
import type { Checker } from './run';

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

export const checkValue: Checker = (run, rule, actual, at) => {
  if (isEqual(actual, rule.shape)) run.record(true, rule, actual, at);
  else run.record(false, rule, actual, at, () => contrast(actual, rule.shape));
};

export const checkPattern: Checker = (run, rule, actual, at) => {
  // A copy, since a global or sticky expression remembers where it last matched.
  run.record(typeof actual === 'string' && new RegExp(rule.shape as RegExp).test(actual), rule, actual, at);
};

export const checkClass: Checker = (run, rule, actual, at) => {
  const passed = TYPE_TESTS.get(rule.shape)?.(actual) ?? actual instanceof (rule.shape as Callable);
  run.record(passed, rule, actual, at);
};

export const checkSame: Checker = (run, rule, actual, at) => {
  const first = run.bindingOf(rule.text);
  if (!first) run.bind([{ label: rule.text, value: actual, at }]);
  if (!first || isEqual(actual, first.value)) return run.record(true, rule, actual, at);
  run.record(false, rule, actual, at, () => {
    const wording = contrast(actual, first.value);
    return {
      ...wording,
      expected: `${wording.expected} (${shapeText(rule)} met it at ${placeText(first.at)})`,
    };
  });
};
