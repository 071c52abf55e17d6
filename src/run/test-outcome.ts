import { codedError } from '../../steps/errors';
import { blamesCodeUnderTest, errorsWithin } from '../../steps/failures/thrown';
import { isRefusalOfMocha, noteOf, setNote } from '../mocha/runnable';
import type { Attempt } from './attempt';
import { testMark } from './marks';
import { isUncaught } from './verdict';

/** What is reported for a test whose body has ended: the last word on skips and known failures. */
export function concludeTest(attempt: Attempt, error: Error | undefined, inSetUp = false): Error | undefined {
  const { test, earlierError } = attempt;
  if (test.pending) {
    // A retry that skips has not shown that the failure is gone.
    if (earlierError) test.pending = false;
    return earlierError;
  }
  if (inSetUp || !testMark(test)?.failing) return error;
  if (!error) {
    return codedError('UNEXPECTED_PASS', 'This test is marked as failing, but it passed. Remove the mark.');
  }
  if (!canBeExpected(error)) return error;
  setNote(test, { steps: [], ...noteOf(test), knownFailure: true });
  return undefined;
}

/** An uncaught error may be any test's. */
function canBeExpected(error: Error): boolean {
  return blamesCodeUnderTest(error) && !isRefusalOfMocha(error) && !errorsWithin(error).some(isUncaught);
}
