// The one way to turn an error into data that JSON can carry, and back. `reduceError` has been applied by then, so the
// two sides of a diff are texts already.
import { fieldOf, isError, messageOf } from '../../steps/errors';
import { setField } from '../../steps/failures/copy';

export interface ErrorData {
  name: string;
  message: string;
  stack: string | undefined;
  /** Its enumerable fields. */
  fields: Record<string, unknown>;
  cause?: ErrorData | { value: unknown };
  /** Those of an `AggregateError`. */
  errors?: ErrorData[];
}

const MAX_DEPTH = 10;
/** For one field of an error. What lies beyond becomes `[…]`. */
const MOST_VALUES = 10_000;

export function toErrorData(error: Error, outer: unknown[] = []): ErrorData {
  const [name, stack, cause, errors] = ['name', 'stack', 'cause', 'errors'].map((key) => fieldOf(error, key));
  const trail = [...outer, error];
  const follows = (other: unknown): other is Error =>
    isError(other) && !trail.includes(other) && trail.length < MAX_DEPTH;
  const keys = keysOf(error).filter((key) => !/^(message|stack|cause)$/.test(key));
  const fields = Object.fromEntries(keys.map((key) => [key, toPlainValue(fieldOf(error, key), error)]));
  // Mocha shows a diff only for two values of one type. A date and a text would be of one type as JSON.
  if ('expected' in fields && typeOf(error, 'actual') !== typeOf(error, 'expected')) fields.showDiff = false;
  return {
    name: typeof name === 'string' ? name : 'Error',
    message: messageOf(error),
    stack: typeof stack === 'string' ? stack : undefined,
    fields,
    cause: follows(cause)
      ? toErrorData(cause, trail)
      : cause === undefined
        ? undefined
        : { value: toPlainValue(cause, error) },
    errors:
      Array.isArray(errors) && !keys.includes('errors')
        ? errors.filter(follows).map((each) => toErrorData(each, trail))
        : undefined,
  };
}

export function fromErrorData({ name, message, stack, fields, cause, errors }: ErrorData): Error {
  const error = new Error(message);
  setField(error, 'name', name);
  setField(error, 'stack', stack);
  if (cause) setField(error, 'cause', 'value' in cause ? cause.value : fromErrorData(cause));
  if (errors) setField(error, 'errors', errors.map(fromErrorData));
  for (const [key, value] of Object.entries(fields)) setField(error, key, value, true);
  return error;
}

/**
 * For Mocha's `--parallel`, which sends an error's enumerable fields. One that JSON cannot carry would lose the results
 * of the whole file. This changes the error itself.
 */
export function makeFieldsPlain(error: Error): void {
  for (const key of new Set([...keysOf(error), 'cause'])) {
    const value = toPlainValue(fieldOf(error, key), error);
    if (key in error) {
      Reflect.defineProperty(error, key, { value, enumerable: true, writable: true, configurable: true });
    }
  }
}

/** A copy of a field of `owner` that JSON can carry. */
export function toPlainValue(value: unknown, owner: object): unknown {
  return plain(value, [owner], { left: MOST_VALUES });
}

function plain(value: unknown, trail: unknown[], budget: { left: number }): unknown {
  budget.left--;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'symbol' || typeof value === 'function') return undefined;
  if (typeof value !== 'object' || value === null) return value;
  if (trail.includes(value)) return '[Circular]';
  if (trail.length > MAX_DEPTH || budget.left < 0) return '[…]';
  const inner = (item: unknown): unknown => plain(item, [...trail, value], budget);
  try {
    if (ArrayBuffer.isView(value) && value.byteLength > budget.left) return `[${value.byteLength} bytes]`;
    if (Array.isArray(value)) {
      return value.length > budget.left
        ? [...value.slice(0, budget.left).map(inner), '[…]']
        : value.map(inner);
    }
    const toJson = fieldOf(value, 'toJSON');
    if (typeof toJson === 'function' && !isError(value)) return inner(toJson.call(value));
    const keys = [...(isError(value) ? ['message', 'stack', 'cause'] : []), ...Object.keys(value)];
    return Object.fromEntries(keys.map((key) => [key, inner(fieldOf(value, key))]));
  } catch {
    return '[unreadable]';
  }
}

function keysOf(error: Error): string[] {
  try {
    return Object.keys(error);
  } catch {
    return [];
  }
}

function typeOf(error: Error, key: string): string {
  try {
    return Object.prototype.toString.call(fieldOf(error, key));
  } catch {
    return key;
  }
}
