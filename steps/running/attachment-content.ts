// From what `attach` is given to bytes and their media type.
import { codedError, messageOf } from '../errors';
import { inspect, toBytes, types } from '../platform';
import { show } from '../show';
import { fileAt } from '../user-files';
import { isThenable } from './within';

const MAX_BYTES = 100 * 1024 * 1024;

/** By the ending of a file. The first ending of a type is the one that its attachments are saved with. */
export const MEDIA_TYPES = new Map([
  ['.png', 'image/png'],
  ['.jpg', 'image/jpeg'],
  ['.jpeg', 'image/jpeg'],
  ['.gif', 'image/gif'],
  ['.webp', 'image/webp'],
  ['.svg', 'image/svg+xml'],
  ['.webm', 'video/webm'],
  ['.mp4', 'video/mp4'],
  ['.txt', 'text/plain'],
  ['.log', 'text/plain'],
  ['.csv', 'text/csv'],
  ['.html', 'text/html'],
  ['.json', 'application/json'],
  ['.xml', 'application/xml'],
  ['.pdf', 'application/pdf'],
  ['.zip', 'application/zip'],
]);

interface Content {
  body: Buffer;
  type: string;
}

export function contentOf(name: string, body: unknown): Content {
  if (typeof body === 'string') return { body: toBytes(body), type: 'text/plain' };
  if (body instanceof URL && body.protocol === 'file:') return fileContent(name, body);
  if (types.isAnyArrayBuffer(body)) return contentOf(name, new Uint8Array(body));
  if (ArrayBuffer.isView(body)) {
    checkSize(name, body.byteLength);
    // A copy, since the test may go on to use its buffer.
    const copy = toBytes(new Uint8Array(body.buffer, body.byteOffset, body.byteLength));
    return { body: copy, type: imageType(copy) ?? 'application/octet-stream' };
  }
  if (isThenable(body)) refuse(`got a promise for "${name}". Put await before it`);
  if (body === undefined || typeof body === 'function') refuse(`got ${show(body)} as the body of "${name}"`);
  if (isUnread(body)) {
    refuse(`cannot wait for the content of "${name}". Read it first, and attach its text or bytes`);
  }
  return valueContent(body);
}

/** A stream, a `Blob` or a `Response`. As JSON it would have none of its content. */
function isUnread(body: unknown): boolean {
  const object = Object(body) as { arrayBuffer?: unknown };
  return Symbol.asyncIterator in object || typeof object.arrayBuffer === 'function';
}

function valueContent(value: unknown): Content {
  try {
    return { body: toBytes(JSON.stringify(value, asJson, 2)), type: 'application/json' };
  } catch {
    // It is circular. Evidence in another form is better than a second failure.
    return { body: toBytes(inspect(value, { depth: 6 })), type: 'text/plain' };
  }
}

/** JSON would refuse a `BigInt`, and turn the others into `{}`. */
function asJson(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Error) {
    return { ...value, name: value.name, message: value.message, stack: value.stack };
  }
  const isCollection = typeof value === 'object' && value !== null && Symbol.iterator in value;
  return isCollection && !Array.isArray(value) ? [...(value as Iterable<unknown>)] : value;
}

function fileContent(name: string, url: URL): Content {
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw codedError('FILE_UNREADABLE', `attach() cannot read the file for "${name}": ${messageOf(error)}`);
    }
  };
  const file = attempt(() => fileAt(url));
  checkSize(name, file.size);
  const body = toBytes(attempt(() => file.read()));
  return { body, type: imageType(body) ?? MEDIA_TYPES.get(file.ending) ?? 'application/octet-stream' };
}

export function imageType(bytes: Uint8Array): string | undefined {
  const startsWith = (...start: number[]): boolean => start.every((byte, at) => bytes[at] === byte);
  if (startsWith(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a)) return 'image/png';
  return startsWith(0xff, 0xd8, 0xff) ? 'image/jpeg' : undefined;
}

export function checkSize(name: string, bytes: number): void {
  if (bytes <= MAX_BYTES) return;
  throw codedError(
    'FILE_TOO_LARGE',
    `The attachment "${name}" is larger than 100 MB. Attach a part, or its path.`,
  );
}

export function refuse(problem: string): never {
  throw codedError('INVALID_ARGUMENT', `attach() ${problem}.`, TypeError);
}
