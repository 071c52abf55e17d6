import { codedError } from '../../steps/errors';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32';

/**
 * The encoding that the bytes themselves show: by a byte-order mark, or, for UTF-16 without one, by the zero
 * bytes that spaces, line ends and Latin letters leave on one side of each pair.
 */
export function detectEncoding(bytes: Uint8Array): Encoding | undefined {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32';

  const pairs = Math.min(bytes.length >> 1, 512);
  let first = 0;
  let second = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] === 0) first++;
    if (bytes[2 * pair + 1] === 0) second++;
  }
  if (bytes.length % 2 || Math.max(first, second) * 2 <= pairs) return undefined;
  if (second > first * 4) return 'utf-16le';
  return first > second * 4 ? 'utf-16be' : undefined;
}

/**
 * Bytes as text, without a byte-order mark and with line endings as they are. Bytes that are neither UTF-8
 * nor UTF-16 are refused: a code page can only be guessed, and a wrong guess garbles text silently.
 */
export function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = detectEncoding(bytes) ?? 'utf-8';
  if (encoding === 'utf-32') throw codedError('ENCODING', `${name} is in UTF-32. Save it as UTF-8.`);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const before = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1)[0] ?? '';
    const line = before.split(/\r\n?|\n/).length;
    const guess = encoding === 'utf-8' ? 'in a legacy code page such as Windows-1252' : 'cut off or damaged';
    throw codedError(
      'ENCODING',
      `${name}:${line} is not valid ${encoding.toUpperCase()}: the file may be ${guess}. Save it as UTF-8.`,
    );
  }
}
