// Bytes to text. No encoding is ever guessed, since a wrong guess garbles text silently.
import { codedError } from '../../steps/errors';

/** That of UTF-32LE starts like that of UTF-16LE, so it comes first. */
const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ['UTF-8', [0xef, 0xbb, 0xbf]],
  ['UTF-32LE', [0xff, 0xfe, 0, 0]],
  ['UTF-32BE', [0, 0, 0xfe, 0xff]],
  ['UTF-16LE', [0xff, 0xfe]],
  ['UTF-16BE', [0xfe, 0xff]],
];

/** The encoding that a byte-order mark names, if the bytes start with one. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

/**
 * The text without its byte-order mark. Line endings stay as they are.
 *
 * @param name what an error calls the bytes, such as their file
 * @param unmarked the encoding of bytes that have no byte-order mark
 * @param advice what an error tells the user to do
 */
export function decodeText(
  bytes: Uint8Array,
  name: string,
  unmarked = 'UTF-8',
  advice = 'Save it as UTF-8.',
): string {
  const encoding = markedEncoding(bytes) ?? unmarked;
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw codedError('ENCODING', `${name} is in ${encoding}, which cannot be read. ${advice}`);
  }
  try {
    // Some versions of Node read Windows-1252 as Latin-1, and lose the euro sign, unless it is streamed.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw codedError(
      'ENCODING',
      `${name}:${firstBadLine(bytes, encoding)} is not valid ${encoding}. ${advice}`,
    );
  }
}

function firstBadLine(bytes: Uint8Array, encoding: string): number {
  const [before = ''] = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1);
  return before.split(/\r\n?|\n/).length;
}

export const MAX_BYTES = 10 * 1024 * 1024;

/** The lines of a feature or script, whatever its byte-order mark, line endings and way of writing accents. */
export function toLines(source: string | Uint8Array, name: string, inNfc = true): string[] {
  if (source.length > MAX_BYTES) throw tooLarge(name);
  const text = typeof source === 'string' ? source.replace(/^\uFEFF/, '') : decodeText(source, name);
  if (text.includes('\0')) {
    throw codedError(
      'ENCODING',
      `${name} holds zero bytes: it is no text, or it is UTF-16 with no byte-order mark. Save it as UTF-8.`,
    );
  }
  return (inNfc ? text.normalize() : text).split(/\r\n?|\n/);
}

export function tooLarge(name: string): Error {
  return codedError('FILE_TOO_LARGE', `${name} is larger than 10 MB. Split it into smaller files.`);
}
