import { codedError } from '../../../steps/errors';
import { compile } from '../rules/compile';
import type { Rule, RuleKind } from '../rules/rule';
import { checkAnyOf } from './any-of';
import { checkFunction, checkMatcher, checkSchema } from './callbacks';
import { checkArray, checkArrayOf, checkObject } from './containers';
import { checkIncluding } from './including';
import { checkClass, checkPattern, checkSame, checkValue } from './leaves';
import { checkAbsent, checkAllOf, checkExplain, checkImplies, checkNot, checkOptional } from './logic';
import { Run, type Check, type Checker } from './run';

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
