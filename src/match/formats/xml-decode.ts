import { codedError } from '../../../steps/errors';
import { decodeLatin1, isBrowser } from '../../../steps/platform';
import { decodeText, detectEncoding } from '../../text/decode';

const DECLARATION = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"']*)["']/;
const LATIN_1 = /^(iso[-_]?8859[-_]?1|latin-?1|l1)$/i;
const ASCII = /^(us-)?ascii$/i;

function notValid(textBefore: string, encoding: string): Error {
  const line = textBefore.split(/\r\n?|\n/).length;
  return codedError(
    'ENCODING',
    `Line ${line} of the XML is not valid ${encoding}. Declare the encoding that it really has, as in ` +
      '<?xml version="1.0" encoding="ISO-8859-1"?>, or decode it yourself and pass a string.',
  );
}

function decoderFor(encoding: string, fatal: boolean): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal });
  } catch {
    throw codedError(
      'ENCODING',
      `The XML declares the encoding "${encoding}", which ${isBrowser ? 'this browser' : 'Node'} can't read. Decode it yourself and pass a string.`,
    );
  }
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  // TextDecoder takes both of these names for Windows-1252.
  if (LATIN_1.test(encoding)) return decodeLatin1(bytes);
  const beyondAscii = ASCII.test(encoding) ? bytes.findIndex((byte) => byte > 0x7f) : -1;
  if (beyondAscii >= 0) throw notValid(decodeLatin1(bytes.subarray(0, beyondAscii)), encoding);

  const decoder = decoderFor(encoding, true);
  try {
    // Some versions of Node read Windows-1252 as Latin-1, and lose the euro sign, unless it is streamed.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const text = decoderFor(encoding, false).decode(bytes);
    throw notValid(text.slice(0, text.indexOf('\ufffd')), encoding);
  }
}

/** Bytes as text: by their mark, else by the encoding that they declare, else as UTF-8. */
export function decodeXml(bytes: Uint8Array): string {
  if (detectEncoding(bytes)) return decodeText(bytes, 'XML');
  // UTF-16 with no mark and few Latin letters still shows in its first "<".
  if (bytes[0] === 0x3c && bytes[1] === 0) return decodeAs(bytes, 'UTF-16LE');
  if (bytes[0] === 0 && bytes[1] === 0x3c) return decodeAs(bytes, 'UTF-16BE');
  const declared = DECLARATION.exec(decodeLatin1(bytes.subarray(0, 1024)))?.[1] ?? 'UTF-8';
  // A declaration that reads as ASCII is not in UTF-16. .NET writes this one into text that is sent as UTF-8.
  return decodeAs(bytes, /^utf-?16/i.test(declared) ? 'UTF-8' : declared);
}
