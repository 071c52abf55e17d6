// The one rule for what a step returns.
import { returnedFalse, returnedStatus } from '../failures/returned-false';
import { isAllowed } from '../mistakes';
import { returnsAssignment, takesAnyArguments } from '../registry/function-source';
import type { Frame, Invocation } from './frame';

/**
 * Whether a result is falsy and not `undefined`. That fails a check, a try of `eventually`, a row of `cases` and a
 * property. So both `a === b` and `expect(…)` work in those.
 */
export function failsCheck(result: unknown): boolean {
  return !result && result !== undefined;
}

/** Throws if a step's result fails it. Otherwise it returns what the step's caller gets. */
export function judgeResult(frame: Frame, result: unknown): unknown {
  const { use, definition, invocation } = frame;
  const isStatus = result === 'pending' || result === 'skipped';
  if (!(isStatus || failsCheck(result)) || !use || !invocation || definition?.foreign) return result;

  if (!use.asserts) {
    if (!isStatus && result !== false) return result;
    // Undefined in place of the assigned value, since a caller that returns it would otherwise fail.
    if (isAssigned(invocation, result)) return undefined;
  }
  if (result === false) throw returnedFalse(frame, result, use.asserts ? 'check' : 'action');
  if (isAllowed(isStatus ? 'STATUS_RESULT' : 'FALSY_RESULT')) return result;
  throw isStatus ? returnedStatus(frame, result) : returnedFalse(frame, result, 'check');
}

function isAssigned({ fn, lastWrite }: Invocation, result: unknown): boolean {
  // A spy or another wrapper hides the source. Then the result counts as assigned if it was last written to `world`.
  return returnsAssignment(fn) || (lastWrite?.value === result && takesAnyArguments(fn));
}
