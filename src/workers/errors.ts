// Errors on their way from a worker to the reporter.
import { fieldOf, isError, messageOf } from '../../steps/errors';
import type { MochaModule } from '../mocha/host';
import { sendable } from '../mocha/sendable';

export interface PlainError {
  name: string;
  message: string;
  stack: string | undefined;
  /** Its enumerable fields. */
  fields: Record<string, unknown>;
  cause?: PlainError | { value: unknown };
  errors?: PlainError[];
}

const MAX_DEPTH = 10;

export function toPlainError(host: MochaModule, error: Error, trail: unknown[] = []): PlainError {
  const [name, stack, cause, errors] = ['name', 'stack', 'cause', 'errors'].map((key) => fieldOf(error, key));
  const inner = [...trail, error];
  const follows = (other: unknown): other is Error =>
    isError(other) && !inner.includes(other) && inner.length < MAX_DEPTH;
  const keys = keysOf(error).filter((key) => !/^(message|stack|cause)$/.test(key));
  return {
    name: typeof name === 'string' ? name : 'Error',
    message: messageOf(error),
    stack: typeof stack === 'string' ? stack : undefined,
    fields: {
      ...Object.fromEntries(keys.map((key) => [key, sendable(fieldOf(error, key), error)])),
      ...diffOf(host, error),
    },
    cause: follows(cause)
      ? toPlainError(host, cause, inner)
      : cause === undefined
        ? undefined
        : { value: sendable(cause, error) },
    errors:
      Array.isArray(errors) && !keys.includes('errors')
        ? errors.filter(follows).map((each) => toPlainError(host, each, inner))
        : undefined,
  };
}

export function fromPlainError({ name, message, stack, fields, cause, errors }: PlainError): Error {
  const error = new Error(message);
  const hidden = {
    name,
    stack,
    cause: cause && ('value' in cause ? cause.value : fromPlainError(cause)),
    errors: errors?.map(fromPlainError),
  };
  for (const [key, value] of Object.entries(hidden)) {
    if (value !== undefined || key === 'stack') {
      Object.defineProperty(error, key, { value, writable: true, configurable: true });
    }
  }
  for (const [key, value] of Object.entries(fields)) {
    Object.defineProperty(error, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return error;
}

function keysOf(error: Error): string[] {
  try {
    return Object.keys(error);
  } catch {
    return [];
  }
}

/** JSON would lose much of two values. So they become texts here, as they would in a reporter of Mocha's. */
function diffOf(host: MochaModule, error: Error): object {
  const [actual, expected, showDiff] = ['actual', 'expected', 'showDiff'].map((key) => fieldOf(error, key));
  if (expected === undefined || showDiff === false) return {};
  try {
    const typeOf = (value: unknown): string => Object.prototype.toString.call(value);
    if (typeOf(actual) !== typeOf(expected)) return { showDiff: false };
    if (typeof actual === 'string') return { actual, expected };
    return { actual: host.utils.stringify(actual), expected: host.utils.stringify(expected) };
  } catch {
    return { showDiff: false };
  }
}
