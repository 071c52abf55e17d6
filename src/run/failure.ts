// From what Mocha says of a hook or test that has ended, to the error that is reported.
import { fieldOf, isError, isTimeout, kindOf } from '../../steps/errors';
import { copyOf, setField } from '../../steps/failures/copy';
import { showWithoutSecrets } from '../../steps/failures/data';
import { addNote, explain, stepTimeout } from '../../steps/failures/failure';
import { errorsWithin, isAssertion, isSkip } from '../../steps/failures/thrown';
import { types } from '../../steps/platform';
import { innermostRunning, type Frame, type RootFrame } from '../../steps/running/frame';
import { missingAwait, originOf, pendingFailure } from '../../steps/running/within';
import { dropOwnFrames } from '../../steps/stack';
import type { Runnable } from '../mocha/runnable';

interface EndedCall extends RootFrame {
  runnable: Runnable;
  step: Frame | undefined;
}

/** The failure of a call, with the steps that led to it. One that stands beside a skip undoes the skip. */
export function failureOf(call: EndedCall, thrown: unknown, fullTrace: boolean): Error | undefined {
  const { runnable } = call;
  let error = thrown ? asError(thrown) : undefined;
  if (runnable.pending) {
    error = error && outlastsSkip(error, call) ? error : pendingFailure(call);
    if (!error) return undefined;
    runnable.pending = false;
  }
  error = error ? explainFor(call, error, fullTrace) : missingAwait(call);
  if (!error || !call.hint) return error;
  const hinted = reportable(error);
  addNote(hinted, call.hint);
  return hinted;
}

/** Mocha lets a skip beat any error, since a test's own code may wrap the skip's throw, or time out after it. */
function outlastsSkip(error: Error, call: EndedCall): boolean {
  if (errorsWithin(error).some(isSkip)) return false;
  if (isTimeout(error)) return call.runsOnlySteps;
  return (
    isUncaught(error) || isAssertion(error) || kindOf(error) !== undefined || originOf(error) !== undefined
  );
}

function explainFor(call: EndedCall, error: Error, fullTrace: boolean): Error {
  const origin = originOf(error);
  // A timeout or an uncaught error comes from outside, and is laid to the step that was being waited for.
  const frame = origin?.root === call ? origin : (innermostRunning(call) ?? call.step);
  const isFromOutside = frame !== origin;
  const timedOut = isFromOutside && isTimeout(error);
  // A test that fails by itself, beside a step that it has not waited for, is not that step's fault.
  const isTestsOwn = isFromOutside && !timedOut && !call.step && !isUncaught(error) && !kindOf(error);
  if (frame && (frame.use ?? frame.parent?.use) && !isTestsOwn) {
    return explain(
      timedOut ? stepTimeout(call.runnable.timeout(), frame) : error,
      frame,
      undefined,
      fullTrace,
    );
  }
  if (!fullTrace) dropOwnFrames(error);
  return error;
}

export function isUncaught(error: unknown): boolean {
  return fieldOf(error, 'uncaught') === true;
}

/** For what a test or plain hook throws. The words are Mocha's, as in any other interface. */
export function asError(thrown: unknown): Error {
  if (isError(thrown)) return thrown;
  const text = typeof thrown === 'string' ? JSON.stringify(thrown) : showWithoutSecrets(thrown, 500);
  const message = `the ${thrown === null ? 'null' : typeof thrown} ${text} was thrown, throw an Error :)`;
  return Object.assign(new Error(message), { stack: `Error: ${message}` });
}

/** Mocha and its reporters read an error's fields and write to them. If that could throw, they get a copy. */
export function reportable(thrown: unknown, depth = 0): Error {
  const error = asError(thrown);
  try {
    const cause = fieldOf(error, 'cause');
    const isObject = typeof cause === 'object' && cause !== null;
    const safeCause =
      isObject && depth < 10 && cause !== error && !isPlainCause(cause)
        ? reportable(cause, depth + 1)
        : cause;
    if (isSound(error) && safeCause === cause) return error;
    const copy = copyOf(error);
    setField(copy, 'cause', safeCause);
    return copy;
  } catch {
    return new Error(String(fieldOf(error, 'message')));
  }
}

/** A cause need be no error. */
function isPlainCause(cause: object): boolean {
  return !types.isProxy(cause) && !isError(cause) && !('stack' in cause);
}

function isSound(error: Error): boolean {
  try {
    const { stack = '', name, actual, expected, showDiff, cause } = error as Error & Record<string, unknown>;
    void [name, actual, expected, showDiff, cause];
    const fields = Object.entries(Object.getOwnPropertyDescriptors(error));
    const areWritable = fields.every(
      ([key, field]) => field.configurable && (field.writable || key === 'stack'),
    );
    return typeof stack === 'string' && areWritable && Object.isExtensible(error) && !types.isProxy(error);
  } catch {
    return false;
  }
}
