import { types } from '../platform';

/** Stands for the value of a key or an item that is not there. */
export const MISSING = Symbol('missing');

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && value !== null;
}

export function prototypeOf(value: object): object | null {
  return Object.getPrototypeOf(value) as object | null;
}

/** Whether this is `Object.prototype`, of this realm or another. */
function isRootPrototype(value: object): boolean {
  return prototypeOf(value) === null && Object.hasOwn(value, 'isPrototypeOf');
}

/** The prototypes that an object has from its classes: none for a plain object. */
export function classPrototypes(value: object): object[] {
  const found: object[] = [];
  for (let next = prototypeOf(value); next && !isRootPrototype(next); next = prototypeOf(next)) {
    found.push(next);
  }
  return found;
}

/** The object's own enumerable keys, symbols too. */
export function keysOf(value: object): (string | symbol)[] {
  return Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
}

/** What an object calls itself, such as `Headers`. It holds across realms, and for a library's own copy of a class. */
export function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isErrorObject(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

/** The keys by which an object is compared. Those of an error are not all enumerable, and its stack is not one. */
export function comparedKeys(value: object): (string | symbol)[] {
  if (!isErrorObject(value)) return keysOf(value);
  const links = ['cause', 'errors'].filter((key) => key in value);
  return [...new Set(['name', 'message', ...keysOf(value), ...links])];
}
