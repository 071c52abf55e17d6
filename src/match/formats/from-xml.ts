import { isObject } from '../../../steps/equality/objects';
import { codedError } from '../../../steps/errors';
import { byteLengthOf, types } from '../../../steps/platform';
import { show } from '../../../steps/show';
import { decodeText, markedEncoding } from '../../text/decode';
import { parseXml } from './xml-parse';
import { localName, type TreeOptions, type XmlElement } from './xml-tree';

export type { XmlElement, XmlValue } from './xml-tree';

export interface XmlOptions {
  /** The names of elements that are arrays even when there is only one. */
  lists?: readonly string[];
  /** `false` drops namespace declarations, so that an element with no other attribute is a string. Default: `true`. */
  xmlns?: boolean;
}

const MAX_BYTES = 100_000_000;
const DECLARED_ENCODING = /^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"']*)["']/;
const ENCODING_ADVICE =
  'Declare the encoding that it really has, as in <?xml version="1.0" encoding="ISO-8859-1"?>, ' +
  'or decode it yourself and pass a string.';

function invalid(message: string): Error {
  return codedError('INVALID_ARGUMENT', `fromXml() ${message}`, TypeError);
}

function checked(options: unknown): TreeOptions {
  if (isObject(options)) {
    const { lists = [], xmlns = true, ...unknown } = options;
    const areNames = Array.isArray(lists) && lists.every((name) => typeof name === 'string');
    if (areNames && typeof xmlns === 'boolean' && Object.keys(unknown).length === 0) {
      return { lists: new Set(lists.map(localName)), xmlns };
    }
  }
  throw invalid(`takes options such as { lists: ['Item'] } or { xmlns: false }, but got ${show(options)}.`);
}

function textOf(xml: unknown): string {
  if (types.isAnyArrayBuffer(xml)) return textOf(new Uint8Array(xml));
  if (typeof xml !== 'string' && !types.isUint8Array(xml)) {
    throw invalid(`takes XML as a string or as bytes, but got ${show(xml)}.`);
  }
  if (xml.length > MAX_BYTES || byteLengthOf(xml) > MAX_BYTES) {
    throw codedError(
      'FILE_TOO_LARGE',
      'The XML is larger than the limit of 100 MB. Check it in smaller parts.',
    );
  }
  return typeof xml === 'string' ? xml : decodeXml(xml);
}

/** By the byte-order mark, or else by the declared encoding, or else as UTF-8. */
function decodeXml(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 1024));
  const declared = DECLARED_ENCODING.exec(start)?.[1];
  // Decoding would succeed, and the parser would then complain of characters that nobody wrote.
  if (!markedEncoding(bytes) && (start.includes('\0') || /^utf-?16/i.test(declared ?? ''))) {
    const problem = 'The XML declares UTF-16 or holds zero bytes, but does not start with a byte-order mark.';
    throw codedError('ENCODING', `${problem} Decode it yourself and pass a string.`);
  }
  return decodeText(bytes, 'XML', declared, ENCODING_ADVICE);
}

/**
 * Turns XML or SOAP into a plain object for a shape. Namespace prefixes are dropped, attributes are `'@name'`,
 * text beside them is `'#text'`, and values stay strings. Repeated elements, and those in `lists`, are arrays.
 * @example
 * fromXml('<s:Order id="7"><Item>Bolt</Item></s:Order>', { lists: ['Item'] });
 * // { Order: { '@id': '7', Item: ['Bolt'] } }
 */
export function fromXml(xml: string | Uint8Array | ArrayBuffer, options: XmlOptions = {}): XmlElement {
  const treeOptions = checked(options);
  return parseXml(textOf(xml), treeOptions);
}
