import { types } from 'node:util';
import { storeForeign } from '../../../steps/registry/store';
import { show } from '../../../steps/show';
import { captureSite } from '../../../steps/site';
import { useCucumberRules } from '../rules';
import { StepCode } from '../running/step-code';
import { readCode, refuse } from './arguments';
import type { IDefineStep } from './types';

function definer(caller: string): IDefineStep {
  return function define(pattern: unknown, first: unknown, second?: unknown): void {
    const site = captureSite(define);
    if (typeof pattern !== 'string' && !types.isRegExp(pattern)) {
      refuse(caller, site, `takes an expression or a RegExp first, but got ${show(pattern)}`);
    }
    const { code } = readCode(caller, site, first, second);
    useCucumberRules();
    storeForeign({ name: String(pattern), matcher: pattern, fn: code.fn, site, foreign: new StepCode(code) });
  };
}

/**
 * Defines a step. It gets its captures, then its table or doc string if it has one, and then a callback.
 *
 * @example
 * Given('a shelf with {int} book(s)', function (count) { this.books = count; });
 */
export const Given = definer('Given');
/** The same as `Given`: a keyword plays no part in matching. */
export const When = definer('When');
/** The same as `Given`: a keyword plays no part in matching. */
export const Then = definer('Then');
/** The same as `Given`: a keyword plays no part in matching. */
export const defineStep = definer('defineStep');
