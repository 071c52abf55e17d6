import type { MistakeKind } from './mistakes';
import { show } from './show';
import { framesOf } from './stack';

/** What follows `ERR_FREDASTAIRE_` in an error's `code`. docs/errors.md gives each one's cause and fix. */
export type ErrorKind =
  | MistakeKind
  | 'ACROSS_FAILED'
  | 'AMBIGUOUS_STEP'
  | 'CHECK_FAILED'
  | 'CUT_SHORT'
  | 'DIFFERENT_TESTS'
  | 'DONE_AS_DATA'
  | 'DONE_CALLED_TWICE'
  | 'ENCODING'
  | 'FILE_TOO_LARGE'
  | 'FILE_UNREADABLE'
  | 'INTERRUPTED'
  | 'INVALID_ARGUMENT'
  | 'INVALID_DATA'
  | 'INVALID_DEFINITION'
  | 'INVALID_FEATURE'
  | 'INVALID_FIXTURE'
  | 'INVALID_FIXTURES'
  | 'INVALID_RECORD'
  | 'INVALID_REPORT'
  | 'INVALID_SELECTION'
  | 'INVALID_SETTING'
  | 'INVALID_SHAPE'
  | 'INVALID_SNAPSHOT'
  | 'INVALID_STEP_TEXT'
  | 'INVALID_TABLE'
  | 'INVALID_XML'
  | 'MISSING_AWAIT'
  | 'MISSING_PACKAGE'
  | 'MISSING_VALUE'
  | 'MIXED_IMPORTS'
  | 'NEEDS_NODE'
  | 'NEVER_ENDED'
  | 'NO_INTERFACE'
  | 'NO_WORLD'
  | 'NON_ERROR_THROWN'
  | 'PENDING_STEP'
  | 'PROPERTY_FAILED'
  | 'RESERVED_NAME'
  | 'RETURNED_FALSE'
  | 'SERVER_FAILED'
  | 'SNAPSHOT_CHANGED'
  | 'SNAPSHOT_MISSING'
  | 'STEP_AFTER_THUS'
  | 'STEP_FAILED'
  | 'STEP_WHILE_RUNNING'
  | 'TOO_DEEP'
  | 'TWO_VERSIONS'
  | 'UNDEFINED_STEP'
  | 'UNEXPECTED_PASS'
  | 'UNSUPPORTED_API'
  | 'UNSUPPORTED_CUCUMBER'
  | 'UNSUPPORTED_MOCHA'
  | 'WARNINGS_FORBIDDEN'
  | 'WORKER_DIED';

export type CodedError = Error & { code: string };

const CODE_PREFIX = 'ERR_FREDASTAIRE_';

/** An error with a stable code. Its message says what happened, where, and what to do. */
export function codedError(kind: ErrorKind, message: string, Type: ErrorConstructor = Error): CodedError {
  const error = Object.assign(new Type(message), { code: CODE_PREFIX + kind });
  error.stack = [`${error.name} [${error.code}]: ${message}`, ...framesOf(error)].join('\n');
  return error;
}

/** A field of whatever was thrown, or `undefined` if it cannot be read. */
export function fieldOf(value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | null | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/** Our code in an error, without the prefix; undefined for anyone else's error. */
export function kindOf(error: unknown): ErrorKind | undefined {
  const code = fieldOf(error, 'code');
  return typeof code === 'string' && code.startsWith(CODE_PREFIX)
    ? (code.slice(CODE_PREFIX.length) as ErrorKind)
    : undefined;
}

/** Errors from another realm, or made without `Error`, count too, as they do in Mocha. */
export function isError(value: unknown): value is Error {
  return typeof value === 'object' && typeof fieldOf(value, 'message') === 'string';
}

export function messageOf(thrown: unknown): string {
  if (isError(thrown)) return thrown.message;
  try {
    return String(thrown);
  } catch {
    return show(thrown);
  }
}

/** The code of Mocha's timeouts, which a step's timeout keeps. */
export const TIMEOUT_CODE = 'ERR_MOCHA_TIMEOUT';

export function isTimeout(error: unknown): boolean {
  return fieldOf(error, 'code') === TIMEOUT_CODE;
}

/**
 * Attaches the errors that an error sums up. As on an `AggregateError` they are not enumerable, so reporters do not
 * copy them.
 */
export function withErrors<T extends Error>(error: T, errors: Error[]): T {
  return Object.defineProperty(error, 'errors', { value: errors, writable: true, configurable: true });
}
