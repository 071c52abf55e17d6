import { codedError } from '../../steps/errors';
import { patternProblem } from '../../steps/matching/patterns';
import { allDefinitions } from '../../steps/registry/store';
import { showSite } from '../../steps/site';

/** cucumber-js runs nothing if an expression is not well formed. One with an unknown `{type}` only matches nothing. */
export function faultyExpression(): Error | undefined {
  for (const definition of allDefinitions()) {
    const { foreign, matcher, site } = definition;
    // Most have no syntax but their parameters, and need not be compiled for this.
    if (!foreign || typeof matcher !== 'string' || !/[(){}/\\]/.test(matcher.replace(/\{\w*\}/g, ''))) {
      continue;
    }
    const problem = patternProblem(definition);
    if (!problem || problem.includes('Undefined parameter type')) continue;
    return codedError('INVALID_DEFINITION', `The step at ${showSite(site)} is not well formed. ${problem}`);
  }
  return undefined;
}
