import { expect } from 'chai';
import fc from 'fast-check';
import { compareShape, same } from 'fredastaire/match';
import { failure, messages, paths, seeded } from './support';

describe('Unequal bytes', () => {
  const large = (last) => Buffer.alloc(20e6, 1).fill(last, 20e6 - 1);

  it('are told by length, first offset and a few bytes, wherever they are', () => {
    const text =
      'expected Buffer of 20000000 bytes <… 01 01 01 01 03>, found Buffer of 20000000 bytes <… 01 01 01 01 02>; ' +
      'they differ at offset 19999999';
    const [actual, expected] = [large(2), large(3)];
    class Packet {
      constructor(public body) {}
    }
    const wrappers = {
      '': (bytes) => bytes,
      'a[0]': (bytes) => new Map([['a', [bytes]]]),
      body: (bytes) => new Packet(bytes),
      'cause.body': (bytes) => new Error('Refused', { cause: { body: bytes } }),
    };
    for (const [path, wrap] of Object.entries(wrappers)) {
      const { failures } = compareShape(wrap(actual), wrap(expected));
      expect(failures.map((each) => [each.path, each.message])).to.eql([[path, text]]);
    }
    expect(paths([{ a: actual }, { a: expected }], [same('x'), same('x')])).to.eql(['[1].a']);
    expect(failure(new Set([actual]), new Set([expected])).message).to.include('differ in what is not shown');
  });

  it('may be of any type or length', () => {
    const pairs = [
      [
        Uint8Array.of(1),
        Uint8Array.of(1, 255),
        'Uint8Array of 2 bytes <01 ff>, found Uint8Array of 1 byte <01>',
      ],
      [
        new ArrayBuffer(0),
        new ArrayBuffer(20),
        '<00 00 00 00 00 00 00 00 …>, found ArrayBuffer of 0 bytes <>',
      ],
      [
        new DataView(Uint8Array.of(9, 1).buffer, 1),
        new DataView(new ArrayBuffer(1)),
        '<01>; they differ at offset 0',
      ],
      [Float64Array.of(1, 2.5), Float64Array.of(1, 3), '<1 3>, found Float64Array of 16 bytes <1 2.5>'],
      [Buffer.of(1), Uint8Array.of(1), 'found Buffer of 1 byte <01>; they differ in type or in properties'],
    ];
    for (const [actual, expected, text] of pairs) expect(messages(actual, expected)[0]).to.include(text);
  });

  it('differ at the offset that is reported', () => {
    const property = fc.property(fc.oneof(fc.nat(199_999), fc.constantFrom(0, 65_535, 65_536)), (offset) => {
      const changed = Buffer.alloc(200_000).fill(1, offset);
      expect(messages(changed, Buffer.alloc(200_000))[0]).to.match(new RegExp(`offset ${offset}$`));
    });
    fc.assert(property, { ...seeded, numRuns: 50 });
  });
});

describe('Unequal errors', () => {
  const failed = (cause) => new Error('fetch failed', { cause });
  const coded = (code) => Object.assign(new Error('No route'), { code });
  const looped = (message) => {
    const error = new Error(message);
    return Object.assign(error, { cause: error });
  };
  class Unnamed extends Error {}

  const pairs = {
    'cause.message': [failed(new Error('a')), failed(new Error('b')), "expected 'b', found 'a'"],
    'errors[1].code': [
      new AggregateError([coded(1), coded(2)]),
      new AggregateError([coded(1), coded(3)]),
      'found 2',
    ],
    name: [new TypeError('a'), new Error('a'), "expected 'Error', found 'TypeError'"],
    cause: [new Error('fetch failed'), failed(coded(1)), 'expected Error: No route, found nothing'],
    code: [coded(1), new Error('No route'), 'expected nothing, found 1'],
    'cause.sent': [
      failed({ sent: new Headers({ a: '1' }) }),
      failed({ sent: new Headers({ a: '2' }) }),
      "'2'",
    ],
    message: [looped('a'), looped('b'), "found 'a'"],
    '': [new Unnamed('a'), new Error('a'), 'expected an instance of Error, found an instance of Unnamed'],
  };
  for (const [path, [actual, expected, text]] of Object.entries(pairs)) {
    it(`are reported at ${path || 'the root'}, with no stack`, () => {
      expect(paths(actual, expected)).to.eql([path]);
      const error = failure(actual, expected);
      expect(error.message).to.include(text);
      expect(error.message + error.actual + error.expected).not.to.include('differences.test');
    });
  }

  it('are not those that differ only in their stacks', () => {
    expect(paths(failed(coded(1)), new Error('fetch failed', { cause: coded(1) }))).to.eql([]);
  });
});
