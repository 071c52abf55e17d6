import { classPrototypes, isObject, MISSING } from '../../steps/equality/objects';
import { entryOf } from './entries';

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && 'then' in value && typeof value.then === 'function';
}

/**
 * An object's entry or else its property at a key, or MISSING. What its class gives counts; what every object
 * inherits does not.
 */
export function read(value: Record<PropertyKey, unknown>, key: PropertyKey): unknown {
  const entry = entryOf(value, key);
  if (entry !== MISSING) return entry;
  const present =
    key in Object.prototype
      ? [value, ...classPrototypes(value)].some((owner) => Object.hasOwn(owner, key))
      : key in value;
  return present ? value[key] : MISSING;
}

/** The value at the end of several keys, or MISSING. */
export function readAll(value: unknown, keys: readonly PropertyKey[]): unknown {
  return keys.reduce((inner, key) => (isObject(inner) ? read(inner, key) : MISSING), value);
}
