// What was thrown belongs to the user. It may be any value, and reading it may throw.
import { codedError, fieldOf, isError, isTimeout, kindOf, type ErrorKind } from '../errors';
import { showWithoutSecrets } from './data';

/** Mocha takes a falsy error for a pass, and any other value that is no error has no stack to show. */
export function toError(thrown: unknown, subject: string): Error {
  if (isError(thrown)) return thrown;
  const message = `${subject} failed with ${showWithoutSecrets(thrown, 500)}, which is no Error. Throw an Error, to get a stack.`;
  return codedError('NON_ERROR_THROWN', message);
}

/** Whether this is what `this.skip()` throws. */
export function isSkip(thrown: unknown): boolean {
  const name = fieldOf(fieldOf(thrown, 'constructor'), 'name');
  // Mocha's builds for browsers rename the class: to `Pending$2`, or when minified, to a letter or two.
  const isPending = typeof name === 'string' && /^(Pending(Error)?(\$\d+)?|[\w$]{1,2})$/.test(name);
  return isPending && /sync skip/.test(String(fieldOf(thrown, 'message')));
}

/** As `node:assert`, chai, `expect` and others of their kind make them. */
export function isAssertion(thrown: unknown): boolean {
  const names = [fieldOf(thrown, 'name'), fieldOf(fieldOf(thrown, 'constructor'), 'name')];
  return (
    fieldOf(thrown, 'code') === 'ERR_ASSERTION' ||
    fieldOf(thrown, 'matcherResult') !== undefined ||
    names.some((name) => typeof name === 'string' && /Assert(ion)?Error|ExpectError/.test(name))
  );
}

/** An error, with its causes and the errors that it stands for. */
export function errorsWithin(error: unknown): unknown[] {
  const found = new Set([error]);
  for (const each of found) {
    // A getter could make up causes without end.
    if (found.size > 1000) break;
    const errors = fieldOf(each, 'errors');
    const inner = [fieldOf(each, 'cause'), ...(Array.isArray(errors) ? (errors as unknown[]) : [])];
    for (const value of inner) if (typeof value === 'object' && value) found.add(value);
  }
  return [...found];
}

/** Our errors that say that the code under test is wrong. All others say that the test is. */
const ASSERTION_KINDS = new Set<ErrorKind | undefined>([
  undefined,
  'STEP_FAILED',
  'RETURNED_FALSE',
  'FALSY_RESULT',
  'NON_ERROR_THROWN',
  'ACROSS_FAILED',
  'SNAPSHOT_CHANGED',
]);

/** False for a timeout or a misuse of this library: those are neither a known failure, nor worth another try. */
export function blamesCodeUnderTest(error: Error): boolean {
  return errorsWithin(error).every((each) => !isTimeout(each) && ASSERTION_KINDS.has(kindOf(each)));
}
