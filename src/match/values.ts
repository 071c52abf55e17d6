import { classPrototypes, isObject, MISSING, tagOf } from '../../steps/equality/objects';
import { types } from '../../steps/platform';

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

/** What `Headers`, `URLSearchParams` and `FormData` have in common. The first has no `getAll`. */
interface Fields {
  has(name: string): boolean;
  get(name: string): unknown;
  getAll(name: string): unknown[];
}

/** `Headers` throws when it is asked for any other name. */
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** The entry of a `Map`, `Headers`, `URLSearchParams` or `FormData`. MISSING for any other object. */
function entryOf(value: object, key: PropertyKey): unknown {
  if (!(Symbol.toStringTag in value)) return MISSING;
  if (types.isMap(value)) return mapEntry(value, key);
  const tag = tagOf(value);
  if (tag !== 'Headers' && tag !== 'URLSearchParams' && tag !== 'FormData') return MISSING;

  const fields = value as unknown as Fields;
  // The package form-data has the tag, and no way to read an entry.
  if (typeof key !== 'string' || typeof fields.has !== 'function') return MISSING;
  if (tag === 'Headers') return HEADER_NAME.test(key) && fields.has(key) ? fields.get(key) : MISSING;
  if (!fields.has(key)) return MISSING;
  const all = fields.getAll(key);
  return all.length === 1 ? all[0] : all;
}

function mapEntry(map: ReadonlyMap<unknown, unknown>, key: PropertyKey): unknown {
  if (map.has(key)) return map.get(key);
  // In `{ 7: … }` the key has become a string.
  const number = typeof key === 'string' ? Number(key) : NaN;
  return String(number) === key && map.has(number) ? map.get(number) : MISSING;
}
