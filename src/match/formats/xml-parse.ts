import { SaxesParser } from 'saxes';
import { codedError } from '../../../steps/errors';
import { show } from '../../../steps/show';
import { XmlTree, type TreeOptions, type XmlElement } from './xml-tree';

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
export function parseXml(xml: string, options: TreeOptions): XmlElement {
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
