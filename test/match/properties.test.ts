import { expect } from 'chai';
import fc from 'fast-check';
import { compareShape, fromXml, not } from 'fredastaire/match';
import { failure, paths, seeded } from './support';

const key = fc.oneof(
  fc.constantFrom('__proto__', 'constructor', 'then', 'length', '0', '@id', ''),
  fc.string(),
);
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    fc.jsonValue({ maxDepth: 1 }),
    fc.array(tie('json'), { maxLength: 4 }),
    fc.dictionary(key, tie('json'), { maxKeys: 4 }),
  ),
}));

const copy = (value) => structuredClone(value);

function leaves(value, keys = []) {
  const entries = typeof value === 'object' && value ? Object.entries(value) : [];
  if (entries.length === 0) return [keys];
  return entries.flatMap(([name, inner]) => leaves(inner, [...keys, name]));
}

describe('Any JSON value', () => {
  it('matches itself, and not the opposite of itself', () => {
    const property = fc.property(json, (value) => {
      expect(paths(copy(value), value)).to.eql([]);
      expect(paths(copy(value), not(value))).to.eql(['']);
    });
    fc.assert(property, seeded);
  });

  it('fails at exactly the path of a changed leaf', () => {
    const changed = Symbol('changed');
    const property = fc.property(json, fc.nat(), (value, pick) => {
      const shape = { root: value };
      const actual = copy(shape);
      const keys = leaves(shape)[pick % leaves(shape).length];
      const parent = keys.slice(0, -1).reduce((inner, name) => inner[name], actual);
      Object.defineProperty(parent, keys.at(-1), { value: changed });

      const { failures } = compareShape(actual, shape);
      expect(failures).to.have.length(1);
      // A path is JavaScript, so following it must lead to the leaf.
      expect(new Function('value', `return value.${failures[0].path}`)(actual)).to.equal(changed);
      const error = failure(actual, shape);
      expect(error.message).to.include(`${failures[0].path}: expected`);
      expect(error.actual).not.to.equal(error.expected);
    });
    fc.assert(property, seeded);
  });
});

describe('Any document', () => {
  const name = fc.constantFrom('a', 'Item', 'größe', 'x-y.z', '__proto__', 'constructor', 'toString');
  const text = fc
    .oneof(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom('007', '&amp;', ']]>', 'a\r\n\tb', '<!-- $& -->', '\u00a0'),
    )
    .map((value) => value.replace(/^ +| +$/g, ''));
  const { element } = fc.letrec((tie) => ({
    element: fc.oneof(
      { maxDepth: 3 },
      text,
      fc
        .tuple(
          fc.dictionary(
            name.map((word) => `@${word}`),
            text,
            { maxKeys: 2 },
          ),
          fc.dictionary(fc.constant('#text'), text.filter(Boolean), { maxKeys: 1 }),
          fc.dictionary(
            name,
            fc.oneof(tie('element'), fc.array(tie('element'), { minLength: 2, maxLength: 3 })),
            { maxKeys: 3 },
          ),
        )
        .map(([attributes, own, children]) => ({ ...attributes, ...own, ...children }))
        .filter((content) => Object.keys(content).some((word) => word !== '#text')),
    ),
  }));

  const escape = (value) => value.replace(/[&<>"\r\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);

  function write(tag, value, style) {
    if (Array.isArray(value)) return value.map((item) => write(tag, item, style)).join('');
    const entries: [string, string][] =
      typeof value === 'string' ? [['#text', value]] : Object.entries(value);
    const attributes = entries
      .filter(([word]) => word[0] === '@')
      .map(([word, inner]) => ` ${style.prefix}${word.slice(1)}="${escape(inner)}"`);
    const content = entries
      .filter(([word]) => word[0] !== '@')
      .map(([word, inner]) => {
        if (word !== '#text') return write(word, inner, style);
        return style.cdata && !/\]\]>|\r/.test(inner) ? `<![CDATA[${inner}]]>` : escape(inner);
      });
    return `<${style.prefix}${tag}${attributes.join('')}>${style.gap}${content.join(style.gap)}</${style.prefix}${tag}>`;
  }

  it('gives its values, in order, when written as XML and read back', () => {
    const style = fc.record({
      prefix: fc.constantFrom('', 'soap:', 'SOAP-ENV:'),
      gap: fc.constantFrom('', '\r\n  ', '<!-- & -->'),
      cdata: fc.boolean(),
      encoding: fc.constantFrom('utf8', 'utf16le'),
    });
    const property = fc.property(element, style, (root, how) => {
      const read = fromXml(Buffer.from(`\ufeff${write('Root', root, how)}`, how.encoding));
      expect(JSON.stringify(read)).to.equal(JSON.stringify({ Root: root }));
    });
    fc.assert(property, seeded);
  });
});
