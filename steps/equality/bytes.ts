import { areSameBytes, isBuffer, types } from '../platform';
import { tagOf } from './objects';

export type Bytes = ArrayBufferView | ArrayBufferLike;

const CHUNK = 65_536;
const BEFORE = 4;
const AFTER = 8;

export function isBytes(value: unknown): value is Bytes {
  return ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
}

/** The same memory, byte by byte. Nothing is copied. */
export function viewOf(bytes: Bytes): Uint8Array {
  // A buffer that was transferred has no length, and refuses a view.
  if (bytes.byteLength === 0) return new Uint8Array(0);
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return new Uint8Array(bytes);
}

/** Where two runs of bytes first differ, which may be the end of the shorter. Undefined if they do not. */
export function firstUnequalByte(actual: Bytes, expected: Bytes): number | undefined {
  const [a, b] = [viewOf(actual), viewOf(expected)];
  if (areSameBytes(a, b)) return undefined;
  let offset = 0;
  while (areSameBytes(a.subarray(offset, offset + CHUNK), b.subarray(offset, offset + CHUNK))) {
    offset += CHUNK;
  }
  while (a[offset] === b[offset]) offset++;
  return offset;
}

/** The type, the length, and the few bytes around an offset in hex. Those of a wider array are its numbers. */
export function bytesText(bytes: Bytes, offset: number): string {
  const isWide = types.isTypedArray(bytes) && bytes.BYTES_PER_ELEMENT > 1;
  const items = isWide ? bytes : viewOf(bytes);
  const index = Math.floor(offset / items.BYTES_PER_ELEMENT);
  const start = Math.max(0, index - BEFORE);
  const near = [...items.subarray(start, index + AFTER)];
  const words = near.map((item) => (isWide ? String(item) : item.toString(16).padStart(2, '0')));
  if (start > 0) words.unshift('…');
  if (index + AFTER < items.length) words.push('…');
  const type = isBuffer(bytes) ? 'Buffer' : tagOf(bytes);
  return `${type} of ${bytes.byteLength} ${bytes.byteLength === 1 ? 'byte' : 'bytes'} <${words.join(' ')}>`;
}
