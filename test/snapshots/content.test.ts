import { expect } from 'chai';
import fc from 'fast-check';
import { contentOf } from '../../src/snapshots/content';
import { isEqual } from '../../steps/equality/equal';

class Hidden {
  #secret: number;
  constructor(secret: number) {
    this.#secret = secret;
  }
  get secret() {
    return this.#secret;
  }
}

/** Values that are easy to write alike. */
const PARTS = [
  ...[
    0,
    -0,
    1,
    1n,
    '1',
    NaN,
    null,
    undefined,
    'undefined',
    '',
    'a\nb',
    'a\r\nb',
    'a\\r\\nb',
    '"',
    '\\',
    '\ud800',
    '\ufffd',
  ],
  ...[{}, [], Object.create(null), new Map(), new Set(), new Array(1), [undefined], { a: undefined }],
  ...[
    new Date(0),
    new Date(0).toISOString(),
    /a/,
    /a/g,
    Buffer.from([1]),
    new Uint8Array([1]),
    [1],
    new Hidden(1),
    new Hidden(2),
  ],
  ...[
    new Error('a'),
    new TypeError('a'),
    Object.assign([], { a: 1 }),
    Object(1),
    new URLSearchParams('a=1'),
    new URLSearchParams(),
  ],
  ...[
    Symbol('a'),
    Symbol('a'),
    () => 1,
    () => 2,
    new (class Other extends Map {})(),
    new (class Point {})(),
    { toJSON: 1 },
  ],
];

function stored(value: unknown) {
  try {
    return JSON.stringify(contentOf(value));
  } catch (error) {
    expect(error.message).to.include('matchSnapshot() cannot store this');
    return undefined;
  }
}

describe('the content of a snapshot', () => {
  it('differs for values that differ, or else is refused', () => {
    const wrappers = [
      (part) => [part],
      (part) => ({ a: part }),
      (part) => new Map([[part, 1]]),
      (part) => new Set([part]),
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...wrappers), { minLength: 1, maxLength: 3 }), (chosen) => {
        const seen = new Map<string, unknown>();
        for (const part of PARTS) {
          const value = chosen.reduce((inner, wrap) => wrap(inner), part);
          const text = stored(value);
          if (seen.has(text)) expect(isEqual(value, seen.get(text)), text).to.equal(true);
          if (text) seen.set(text, value);
        }
        expect(seen.size).to.be.above(25);
      }),
      { seed: 34, numRuns: 30 },
    );
  });

  it('is the same for any order of keys, and for any line endings of a text', () => {
    expect(stored({ b: 1, a: 2 })).to.equal(stored({ a: 2, b: 1 }));
    expect(stored('a\r\nb\rc')).to.equal(stored('a\nb\nc'));
  });
});
