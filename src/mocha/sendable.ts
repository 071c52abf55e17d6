import { fieldOf } from '../../steps/errors';

const MAX_DEPTH = 10;
const MOST_OBJECTS = 2000;

/**
 * Turns an error's fields into what JSON can carry, in place. A worker sends only the enumerable ones, which `cause`
 * is not until now.
 */
export function makeSendable(error: Error): void {
  for (const key of new Set([...Object.keys(error), 'cause'])) {
    const value = sendable(fieldOf(error, key), error);
    if (key in error) {
      Reflect.defineProperty(error, key, { value, enumerable: true, writable: true, configurable: true });
    }
  }
}

/** A copy of a field of `owner` that JSON can carry. */
export function sendable(value: unknown, owner: object): unknown {
  return plain(value, [owner], { left: MOST_OBJECTS });
}

function plain(value: unknown, trail: unknown[], budget: { left: number }): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'symbol' || typeof value === 'function') return undefined;
  if (typeof value !== 'object' || value === null) return value;
  if (trail.includes(value)) return '[Circular]';
  budget.left--;
  if (trail.length > MAX_DEPTH || budget.left < 0) return '[…]';

  const inner = (item: unknown): unknown => plain(item, [...trail, value], budget);
  try {
    if (Array.isArray(value)) return value.map(inner);
    if (value instanceof Error) {
      return fieldsOf(value, ['message', 'stack', 'cause', ...Object.keys(value)], inner);
    }
    if ('toJSON' in value && typeof value.toJSON === 'function') {
      return inner((value.toJSON as () => unknown)());
    }
    return fieldsOf(value, Object.keys(value), inner);
  } catch {
    return '[unreadable]';
  }
}

function fieldsOf(value: object, keys: string[], convert: (item: unknown) => unknown): object {
  return Object.fromEntries(keys.map((key) => [key, convert(fieldOf(value, key))]));
}
