// What Node's `util.types` tells. A built-in method throws for any other kind of object, in every realm.
import type { types as NodeTypes } from 'node:util';

function isKind(
  value: unknown,
  Class: abstract new (...args: never[]) => object,
  probe: () => unknown,
): boolean {
  if (typeof value !== 'object' || value === null) return false;
  try {
    // The probe throws for other objects, which is slow. So it is skipped for an object that is clearly something else.
    if (!(value instanceof Class) && tagOf(value) !== Class.name) return false;
    probe();
    return true;
  } catch {
    return false;
  }
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function typedArrayName(value: unknown): string | undefined {
  return Reflect.get(Uint8Array.prototype, Symbol.toStringTag, value);
}

// Taken now, since fake timers replace it.
const NativeDate = Date;

export const types = {
  isMap: (value: unknown) => isKind(value, Map, () => Reflect.get(Map.prototype, 'size', value)),
  isSet: (value: unknown) => isKind(value, Set, () => Reflect.get(Set.prototype, 'size', value)),
  isDate: (value: unknown) => isKind(value, NativeDate, () => NativeDate.prototype.getTime.call(value)),
  isRegExp: (value: unknown) => isKind(value, RegExp, () => Reflect.get(RegExp.prototype, 'source', value)),
  isAnyArrayBuffer: (value: unknown) =>
    isKind(value, ArrayBuffer, () => Reflect.get(ArrayBuffer.prototype, 'byteLength', value)) ||
    tagOf(value) === 'SharedArrayBuffer',
  isTypedArray: (value: unknown) => typedArrayName(value) !== undefined,
  isUint8Array: (value: unknown) => typedArrayName(value) === 'Uint8Array',
  isNativeError: (value: unknown) => tagOf(value) === 'Error',
  isAsyncFunction: (value: unknown) => typeof value === 'function' && tagOf(value).startsWith('Async'),
  isGeneratorFunction: (value: unknown) => typeof value === 'function' && tagOf(value).includes('Generator'),
  /** No script can tell. */
  isProxy: () => false,
} as unknown as typeof NodeTypes;
