import { fieldOf } from '../errors';

/** A getter of the class, such as DOMException's, may only work on the error itself. */
const INHERITED = ['name', 'message', 'cause', 'actual', 'expected', 'showDiff'];

/** A copy of an error that can be changed, and whose fields can all be read. */
export function copyOf(error: Error): Error {
  const copy = new Error();
  if (error instanceof Error) Object.setPrototypeOf(copy, Object.getPrototypeOf(error) as object);
  for (const key of new Set([...INHERITED, 'stack', ...Reflect.ownKeys(error)])) {
    if (key in error) {
      setField(copy, key, fieldOf(error, key), Object.prototype.propertyIsEnumerable.call(error, key));
    }
  }
  if (typeof copy.name !== 'string') setField(copy, 'name', 'Error');
  if (typeof fieldOf(error, 'stack') !== 'string') setField(copy, 'stack', `${copy.name}: ${copy.message}`);
  return copy;
}

export function setField(error: Error, key: PropertyKey, value: unknown, enumerable = false): void {
  Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
}
