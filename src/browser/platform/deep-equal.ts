// The rules of Node's `util.isDeepStrictEqual`. The libraries for browsers each depart from them: on prototypes, on -0,
// on symbols as keys or on cycles. A value must not be equal on one platform and unequal on the other.
import { areSameBytes } from './bytes';
import { page } from './page';
import { types } from './types';

type Fields = Record<PropertyKey, unknown>;

/** The pairs that are being compared further out. Meeting one again is no difference. */
type Pending = Map<object, Set<object>>;

/**
 * The extra keys of a longer typed array are not compared. Finding them means listing every index, which takes seconds.
 */
const MOST_LISTED_ITEMS = 100_000;

const BOXES: Record<string, { valueOf(): unknown }> = {
  '[object Number]': Number.prototype,
  '[object String]': String.prototype,
  '[object Boolean]': Boolean.prototype,
  '[object BigInt]': BigInt.prototype,
  '[object Symbol]': Symbol.prototype,
};

/** Both sides must agree on each of these. The prototype does not tell: `Object.create(Map.prototype)` is no map. */
const KINDS = [Array.isArray, types.isDate, types.isRegExp, types.isSet, types.isMap, isBytes];

export function isDeepStrictEqual(actual: unknown, expected: unknown): boolean {
  return areEqual(actual, expected, new Map());
}

function areEqual(a: unknown, b: unknown, pending: Pending): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b) || tagOf(a) !== tagOf(b)) return false;
  if (hasIdentity(a) || KINDS.some((isKind) => isKind(a) !== isKind(b))) return false;

  const partners = pending.get(a) ?? new Set<object>();
  if (partners.has(b)) return true;
  pending.set(a, partners.add(b));
  const isEqual = haveEqualContent(a, b, pending) && haveEqualFields(a, b, pending);
  partners.delete(b);
  return isEqual;
}

/**
 * Whether a value is equal only to itself. The getters of a DOM node lead to the whole page, and a `CryptoKey` hides
 * its content.
 */
function hasIdentity(value: object): boolean {
  const isNode = page.Node !== undefined && value instanceof page.Node;
  return isNode || /^\[object (CryptoKey|Window|HTML\w*Element)\]$/.test(tagOf(value));
}

/** Compares what a built-in object holds apart from its fields. */
function haveEqualContent(a: Fields, b: Fields, pending: Pending): boolean {
  if (Array.isArray(a)) return a.length === b.length;
  if (types.isDate(a)) return types.isDate(b) && Object.is(a.getTime(), b.getTime());
  if (types.isRegExp(a)) return types.isRegExp(b) && String(a) === String(b) && a.lastIndex === b.lastIndex;
  if (types.isSet(a)) return types.isSet(b) && haveEqualEntries(a, b, pending);
  if (types.isMap(a)) return types.isMap(b) && haveEqualEntries(a, b, pending);
  if (a instanceof Error || types.isNativeError(a)) return a.message === b.message && a.name === b.name;
  if (a instanceof URL) return a.href === b.href;
  if (isBytes(a)) return isBytes(b) && areSameBytes(bytesOf(a), bytesOf(b));
  const box = BOXES[tagOf(a)];
  return !box || Object.is(box.valueOf.call(a), box.valueOf.call(b));
}

function haveEqualFields(a: Fields, b: Fields, pending: Pending): boolean {
  if (types.isTypedArray(a) && a.length > MOST_LISTED_ITEMS) return true;
  const keys = keysOf(a);
  return (
    keys.length === keysOf(b).length &&
    keys.every((key) => isEnumerable(b, key) && areEqual(a[key], b[key], pending))
  );
}

type Collection = ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>;

/** An entry whose key is an object may match any other such entry, in any order. */
function haveEqualEntries(a: Collection, b: Collection, pending: Pending): boolean {
  if (a.size !== b.size) return false;
  const unmatched = new Set([...b.entries()].filter(([key]) => isObject(key)));
  for (const [key, value] of a.entries()) {
    if (!isObject(key)) {
      if (!b.has(key) || (types.isMap(b) && !areEqual(value, b.get(key), pending))) return false;
      continue;
    }
    const fits = ([otherKey, otherValue]: [unknown, unknown]): boolean =>
      areEqual(key, otherKey, pending) && (types.isSet(b) || areEqual(value, otherValue, pending));
    if (!removeFirst(unmatched, fits)) return false;
  }
  return true;
}

function removeFirst<T>(items: Set<T>, fits: (item: T) => boolean): boolean {
  for (const item of items) if (fits(item)) return items.delete(item);
  return false;
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

function isBytes(value: unknown): value is ArrayBufferView | ArrayBufferLike {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

function bytesOf(value: ArrayBufferView | ArrayBufferLike): Uint8Array {
  // A buffer that was transferred has no length, and refuses a view.
  if (value.byteLength === 0) return new Uint8Array(0);
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value);
}

function isEnumerable(value: object, key: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(value, key);
}

function keysOf(value: object): PropertyKey[] {
  return [
    ...Object.keys(value),
    ...Object.getOwnPropertySymbols(value).filter((key) => isEnumerable(value, key)),
  ];
}
