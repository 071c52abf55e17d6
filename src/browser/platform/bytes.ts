import type * as NodeSide from '../../../steps/platform';

/** This is no real Buffer. Only reports call its methods, and they run on Node. */
export const toBytes: typeof NodeSide.toBytes = (source) =>
  (typeof source === 'string' ? new TextEncoder().encode(source) : new Uint8Array(source)) as Buffer;

export const byteLengthOf: typeof NodeSide.byteLengthOf = (source) =>
  typeof source === 'string' ? toBytes(source).length : source.byteLength;

export const areSameBytes: typeof NodeSide.areSameBytes = (a, b) => {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
};

/** A page may have the package `buffer`. */
export const isBuffer: typeof NodeSide.isBuffer = (value) =>
  (value.constructor as { isBuffer?(value: object): boolean } | undefined)?.isBuffer?.(value) === true;
