import { SaxesParser } from 'saxes';
import { isObject } from '../../../steps/equality/objects';
import { codedError } from '../../../steps/errors';
import { byteLengthOf, types } from '../../../steps/platform';
import { show } from '../../../steps/show';
import { decodeText, markedEncoding } from '../../text/decode';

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

const MAX_DEPTH = 1000;

/** An ampersand that starts no reference, or a stretch of XML in which one may stand alone. */
const STRAY_AMPERSAND =
  /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|<!DOCTYPE[^>]*|&(?![^\s&<>;"']+;)/g;

function lineAt(xml: string, index: number): number {
  const ends = /\r\n?|\n/g;
  let line = 1;
  while (ends.test(xml) && ends.lastIndex <= index) line++;
  return line;
}

function malformed(xml: string, index: number, problem: string): Error {
  const near = xml.slice(Math.max(0, index - 40), index + 20);
  return codedError(
    'INVALID_XML',
    `The XML is malformed at line ${lineAt(xml, index)}: ${problem.replace(/\.?$/, '.')} Check what was sent near ${show(near, 100)}`,
  );
}

/** The parser reads on to the next semicolon after a stray ampersand, so the place that it gives is too late. */
function syntaxError(xml: string, position: number, problem: string): Error {
  for (const match of xml.matchAll(STRAY_AMPERSAND)) {
    if (match.index >= position) break;
    if (match[0] === '&') return malformed(xml, match.index, 'an "&" must be written as "&amp;".');
  }
  return malformed(xml, Math.max(0, position - 1), problem);
}

function refuseEntities(doctype: string): void {
  if (!doctype.includes('<!ENTITY')) return;
  throw codedError(
    'INVALID_XML',
    'The XML has a DOCTYPE that declares entities. They are refused, since they can read files or grow ' +
      'without bound. Put their text in the document instead.',
  );
}

function tooDeep(line: number): Error {
  return codedError(
    'TOO_DEEP',
    `The XML nests more than 1,000 levels deep at line ${line}. Look for elements that are never closed.`,
  );
}

/** Reads a well-formed document, and stops at the first fault of any other. */
function parseXml(xml: string, options: TreeOptions): XmlElement {
  // The parser would take whatever follows half a surrogate pair, even a "<", for its other half.
  const half = xml.search(/\p{Surrogate}/u);
  if (half >= 0) throw malformed(xml, half, 'half of a surrogate pair is no character.');

  const parser = new SaxesParser({ xmlns: false, position: false });
  const tree = new XmlTree(options);
  let lastClosed = '';
  parser.on('doctype', refuseEntities);
  parser.on('opentag', ({ name, attributes }) => {
    if (tree.depth === MAX_DEPTH) throw tooDeep(lineAt(xml, parser.position - 1));
    tree.open(name, attributes);
  });
  parser.on('closetag', () => (lastClosed = tree.close()));
  parser.on('text', (text) => tree.addText(text));
  parser.on('cdata', (text) => tree.addText(text));
  parser.on('error', ({ message }) => {
    const problem = message.replace(
      /^unexpected close tag\.$/,
      () => `the end tag does not match <${lastClosed}>.`,
    );
    throw syntaxError(xml, Math.min(parser.position, xml.length), problem);
  });
  parser.write(xml).close();
  return tree.document;
}

/** An element with attributes or child elements, or the document. */
export interface XmlElement {
  [name: string]: XmlValue;
}

export type XmlValue = string | XmlElement | (string | XmlElement)[];

interface TreeOptions {
  /** The local names of elements that are always arrays. */
  lists: ReadonlySet<string>;
  /** Whether namespace declarations are kept. */
  xmlns: boolean;
}

interface OpenElement {
  name: string;
  /** Undefined while the element has nothing but text. */
  content: XmlElement | undefined;
  text: string;
}

const DECLARATION = /^xmlns(:|$)/;
const NOT_SPACE = /[^ \t\r\n]/;

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1) || name;
}

/** Drops XML's white space alone: a no-break space is content. */
function trim(text: string): string {
  const start = text.search(NOT_SPACE);
  if (start < 0) return '';
  let end = text.length;
  while (!NOT_SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

function attributeKey(name: string): string {
  return `@${name.startsWith('xmlns:') ? name : localName(name)}`;
}

function contentOf(attributes: Record<string, string>, xmlns: boolean): XmlElement | undefined {
  const entries = Object.entries(attributes).filter(([name]) => xmlns || !DECLARATION.test(name));
  if (entries.length === 0) return undefined;
  const uses = new Map<string, number>();
  for (const [name] of entries) uses.set(attributeKey(name), (uses.get(attributeKey(name)) ?? 0) + 1);
  const content: XmlElement = {};
  for (const [name, value] of entries) {
    const key = attributeKey(name);
    content[uses.get(key) === 1 ? key : `@${name}`] = trim(value);
  }
  return content;
}

/** Builds the object for a document from its tags and text, in the order in which they come. */
class XmlTree {
  readonly document: XmlElement = {};
  private readonly parents: OpenElement[] = [];
  private current: OpenElement = { name: '', content: this.document, text: '' };

  constructor(private readonly options: TreeOptions) {}

  get depth(): number {
    return this.parents.length;
  }

  open(name: string, attributes: Record<string, string>): void {
    // Text that came before this element keeps its place among the keys.
    const { current } = this;
    current.content ??= NOT_SPACE.test(current.text) ? { '#text': '' } : {};
    this.parents.push(current);
    this.current = { name, content: contentOf(attributes, this.options.xmlns), text: '' };
  }

  addText(text: string): void {
    const { current } = this;
    current.text += text;
    if (current.content && NOT_SPACE.test(text)) current.content['#text'] = '';
  }

  /** Returns the name of the element that it closed. */
  close(): string {
    const { name, content, text } = this.current;
    if (content && '#text' in content) content['#text'] = trim(text);
    this.current = this.parents.pop() as OpenElement;
    this.add(this.current.content as XmlElement, localName(name), content ?? trim(text));
    return name;
  }

  private add(parent: XmlElement, name: string, child: string | XmlElement): void {
    const earlier = Object.hasOwn(parent, name) ? parent[name] : undefined;
    if (Array.isArray(earlier)) {
      earlier.push(child);
      return;
    }
    const first = this.options.lists.has(name) ? [child] : child;
    const value = earlier === undefined ? first : [earlier, child];
    // An assignment would set the prototype if the element is named `__proto__`.
    Object.defineProperty(parent, name, { value, enumerable: true, writable: true, configurable: true });
  }
}
