import { codedError } from '../../steps/errors';
import { decodeText } from './decode';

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
