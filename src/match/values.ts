/** Stands for the value of a key or an item that is not there. */
export const MISSING = Symbol('missing');

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && value !== null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && 'then' in value && typeof value.then === 'function';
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

/** An object's value at a key, or MISSING. What its class gives counts; what every object inherits does not. */
export function read(value: Record<PropertyKey, unknown>, key: PropertyKey): unknown {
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
