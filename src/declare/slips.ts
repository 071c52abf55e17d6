// What can be seen, while files load, to pass without having tested anything.
import { isPattern } from '../../steps/registry/parameter-types';
import { registry } from '../../steps/registry/store';
import { warnOfUnusedFunction } from '../../steps/running/slips';
import { isThenable } from '../../steps/running/within';
import { captureUserSite } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { warn } from '../../steps/warnings';
import { suiteMark } from '../run/marks';

/** @param result what the suite's function has just returned */
export function warnOfSuite(suite: Mocha.Suite, result?: unknown): void {
  if (isThenable(result)) {
    const message =
      `The function of the suite "${suite.title}" returns a promise. Mocha does not wait for it, so what it ` +
      'declares after an await is lost. Await in a step or hook, or at the top of the file.';
    return warn('ASYNC_DESCRIBE', captureUserSite(), message);
  }
  const [first] = suiteMark(suite).steps;
  if (!first || suite.isPending() || hasTest(suite)) return;
  const subject = suite.root ? 'This file' : `The suite "${suite.title}"`;
  warn(
    'NO_TESTS',
    first.site,
    `${subject} has steps and no test, so they never run. Add a thus() or an it().`,
  );
}

function hasTest(suite: Mocha.Suite): boolean {
  return suite.tests.length > 0 || suite.suites.some(hasTest);
}

/** How many values a pattern captures is known only when it runs, and it is then warned of. */
export function warnOfData(use: StepUse): void {
  const definition = registry.named.get(use.text.normalize());
  // A scoped definition may win over it.
  if (registry.scoped?.size) return;
  if (definition && !isPattern(definition.name)) warnOfUnusedFunction(use, definition.fn, 0);
}
