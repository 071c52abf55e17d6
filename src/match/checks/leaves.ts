import { contrast } from '../../../steps/equality/contrast';
import { differences, holdsBytesOrErrors, type Difference } from '../../../steps/equality/differences';
import { isEqual } from '../../../steps/equality/equal';
import { isObject, MISSING } from '../../../steps/equality/objects';
import { placeText, type Path } from '../../../steps/equality/path';
import { shapeText } from '../rules/describe';
import type { Callable, Rule } from '../rules/rule';
import { NOTHING } from './containers';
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

/** Where two unequal values are reported: as a whole, unless that would print bytes or stacks. */
function placesOf(actual: unknown, expected: unknown, at: Path): Difference[] {
  const byPath = isObject(actual) && holdsBytesOrErrors(expected);
  return byPath ? differences(actual, expected, at) : [{ at, actual, expected }];
}

/** The part of a value's rule that speaks of a place inside it. */
function ruleAt({ expected }: Difference, rule: Rule): Rule {
  if (expected === MISSING) return NOTHING;
  return expected === rule.shape ? rule : { ...rule, shape: expected };
}

export const checkValue: Checker = (run, rule, actual, at) => {
  if (isEqual(actual, rule.shape)) return run.record(true, rule, actual, at);
  for (const place of placesOf(actual, rule.shape, at)) {
    run.record(false, ruleAt(place, rule), place.actual, place.at, () =>
      contrast(place.actual, place.expected),
    );
  }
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
