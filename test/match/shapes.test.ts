import { expect } from 'chai';
import {
  absent,
  allOf,
  anyOf,
  arrayOf,
  compareShape,
  explain,
  implies,
  including,
  not,
  optional,
  same,
} from 'fredastaire/match';
import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import vm from 'node:vm';
import sinon from 'sinon';
import * as v from 'valibot';
import { z } from 'zod';
import { messages, paths, refuses } from './support';

class Probe {
  get name() {
    return 'Juno';
  }
}
class Orbiter extends Probe {}
class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  get negative() {
    return new Money(-this.#cents);
  }
  get currency() {
    throw new Error('No currency');
  }
}
class Secret {
  #word;
  constructor(word) {
    this.#word = word;
  }
  is(word) {
    return word === this.#word;
  }
}
function Lander() {}
function rover(name) {
  this.name = name;
}
function relay() {}
relay.prototype.send = () => {};
function isEven(n) {
  return n % 2 === 0;
}

const fails = () => {
  throw new TypeError('Broken');
};
const secret = new Secret('a');
const symbol = Symbol('id');
const bytes = (last) => Buffer.concat([Buffer.alloc(200), Buffer.of(last)]);
const schemaOf = (validate) => ({ '~standard': { version: 1, vendor: 'own', validate } });

describe('Each kind of shape', () => {
  // The shape, values that match it, and values that don't.
  const table = {
    'a number': [1, [1], ['1', 2, true, [1], 1n]],
    NaN: [NaN, [NaN], [0, undefined]],
    zero: [0, [0], [-0, '', null, false]],
    null: [null, [null], [undefined, {}, 0]],
    undefined: [undefined, [undefined], [null]],
    'a date': [new Date(5), [new Date(5)], [new Date(6), 5, {}]],
    'a map': [
      new Map([['a', { b: 1 }]]),
      [new Map([['a', { b: 1 }]])],
      [new Map([['a', { b: 1, c: 2 }]]), {}],
    ],
    'a set': [new Set([{ a: 1 }, 2]), [new Set([2, { a: 1 }])], [new Set([2]), [{ a: 1 }, 2]]],
    'a URL': [
      new URL('https://a.test/'),
      [new URL('https://a.test')],
      [new URL('https://b.test'), 'https://a.test/'],
    ],
    bytes: [bytes(1), [bytes(1)], [bytes(2), Buffer.alloc(0)]],
    'an error': [new Error('a'), [new Error('a')], [new Error('b'), new TypeError('a')]],
    'search parameters': [
      new URLSearchParams('a=1'),
      [new URLSearchParams('a=1')],
      [new URLSearchParams('a=2')],
    ],
    headers: [new Headers({ a: '1' }), [new Headers({ a: '1' })], [new Headers({ a: '2' })]],
    'private fields': [new Money(5), [new Money(5)], [new Money(6)]],
    'private fields in a map': [
      new Map([[1, [new Money(5)]]]),
      [new Map([[1, [new Money(5)]]])],
      [new Map([[1, [new Money(6)]]])],
    ],
    'private fields that nothing tells': [secret, [secret], [new Secret('b')]],
    'a weak map': [new WeakMap([[secret, 1]]), [], [new WeakMap()]],
    'a blob': [new Blob(['a']), [], [new Blob(['b'])]],
    'a pattern': [/^1/, ['12'], ['21', 12, ['1'], /^1/]],
    'a global pattern': [/a/g, ['a', 'a', 'ba'], ['b']],
    'a sticky pattern': [/a/y, ['a', 'a'], ['ba']],
    String: [String, ['', 'a'], [1, null, ['a']]],
    Number: [Number, [0, 1.5], ['1', 1n]],
    Boolean: [Boolean, [false, true], [1, 'true']],
    BigInt: [BigInt, [0n], [1]],
    Symbol: [Symbol, [symbol], ['id']],
    Function: [Function, [isEven, Probe], [{}, 'return 1']],
    Array: [Array, [[], vm.runInNewContext('[]')], [{ length: 0 }, 1]],
    Object: [Object, [{}, Object.create(null)], [null, 'a']],
    Date: [Date, [new Date()], [Date.now(), '2011-08-05']],
    Buffer: [Buffer, [Buffer.of(1)], [Uint8Array.of(1), 'a', 3]],
    TypeError: [TypeError, [new TypeError()], [new Error(), 'a']],
    EventEmitter: [EventEmitter, [new EventEmitter()], [{}]],
    'a class': [Probe, [new Probe(), new Orbiter()], [{ name: 'Juno' }, Probe]],
    'an empty constructor': [Lander, [new Lander()], [{}, 1]],
    'a constructor in lower case': [rover, [new rover('a')], [{ name: 'a' }]],
    'a constructor with methods': [relay, [new relay()], [{}]],
    'a function': [isEven, [2], [3]],
    'a function that returns its value': [(x) => x, [1, 'a', undefined], [0, '', null, false, NaN]],
    'a function that asserts': [(n) => expect(n).to.be.above(1), [2], [1]],
    'a function that breaks': [(x) => x.a.b, [{ a: { b: 1 } }], [{}, null]],
    'a sinon matcher': [sinon.match.string.and(sinon.match('un')), ['Juno'], ['Dawn', 1]],
    'a sinon matcher that returns nothing': [sinon.match(() => undefined), [], [1]],
    'a sinon matcher that breaks': [sinon.match(fails), [], [1]],
    'a zod schema': [z.number().min(1), [1], [0, '1']],
    'a valibot schema': [v.pipe(v.string(), v.url()), ['https://a.test'], ['a', 1]],
    'a schema that is a function': [
      Object.assign(
        () => true,
        schemaOf((x) => (x ? { value: x } : { issues: [] })),
      ),
      [1],
      [0],
    ],
    'a schema that breaks': [schemaOf(fails), [], [1]],
    'an object': [
      { name: 'Juno' },
      [{ name: 'Juno', year: 2011 }, new Orbiter()],
      [{}, null, 'Juno', Object.assign([], { name: 'Juno' })],
    ],
    'an empty object': [{}, [{ a: 1 }, new Map()], [[], null, 1, isEven, Promise.resolve({}), { then() {} }]],
    'an object of another realm': [vm.runInNewContext('({ a: /x/ })'), [{ a: 'x', b: 1 }], [{ a: 'y' }]],
    'an object that looks like a matcher': [{ test: isEven, message: 'a' }, [{ test: 2, message: 'a' }], [2]],
    'a symbol key': [{ [symbol]: 1 }, [{ [symbol]: 1 }], [{}, { [symbol]: 2 }]],
    'an array': [[1, String], [[1, 'a']], [[1], [1, 'a', 2], ['a', 1], { 0: 1, 1: 'a', length: 2 }]],
    'an empty array': [[], [[]], [[undefined], {}, '']],
    optional: [{ a: optional(1) }, [{}, { a: undefined }, { a: 1 }], [{ a: null }, { a: 2 }]],
    absent: [{ a: absent }, [{}, { b: 1 }], [{ a: undefined }, { a: null }, null]],
    not: [not({ a: 1 }), [{ a: 2 }, {}, 1], [{ a: 1 }]],
    allOf: [allOf(Number, isEven), [2], [3, '2']],
    anyOf: [anyOf(1, fails, String), [1, 'a'], [2]],
    arrayOf: [arrayOf(Number), [[], [1, 2]], [[1, 'a'], 1, new Set([1])]],
    including: [
      including(Number, 1),
      [
        [1, 2],
        ['a', 2, 1],
      ],
      [[1], [2, 2], [], '12'],
    ],
    'including nothing': [including(), [[], [1]], [{}]],
    same: [
      [same('x'), same('x')],
      [
        [NaN, NaN],
        [{ a: 1 }, { a: 1 }],
      ],
      [
        [1, '1'],
        [{ a: 1 }, { a: 1, b: 2 }],
        [new Money(1), new Money(2)],
      ],
    ],
    implies: [
      implies({ paid: true }, { receipt: String }),
      [{}, { paid: true, receipt: 'a' }],
      [{ paid: true }],
    ],
    explain: [explain(1, 'No'), [1], [2]],
  };

  for (const [name, [shape, good, bad]] of Object.entries(table) as [
    string,
    [unknown, unknown[], unknown[]],
  ][]) {
    it(name, () => {
      for (const value of good) expect(messages(value, shape), inspect(value)).to.eql([]);
      for (const value of bad) expect(compareShape(value, shape).passed, inspect(value)).to.equal(false);
    });
  }
});

describe('A missing key', () => {
  it('fails every other shape, even one that takes undefined', () => {
    const shapes = [
      undefined,
      () => true,
      not(1),
      not(absent),
      z.string().optional(),
      sinon.match.any,
      implies(1, 2),
      anyOf(undefined, 1),
      allOf(optional(1), () => true),
      explain(undefined, 'No'),
    ];
    for (const shape of shapes) expect(paths({}, { a: shape })).to.eql(['a']);
    expect(paths({}, { a: same('x'), b: same('x') })).to.eql(['a', 'b']);
  });

  it('is seen by optional and absent inside explain, allOf and anyOf', () => {
    const shape = { a: explain(absent, 'No'), b: anyOf(1, absent), c: allOf(optional(1), optional(Number)) };
    expect(paths({}, shape)).to.eql([]);
  });
});

describe('same', () => {
  it('names the place of the first value', () => {
    expect(messages({ a: [1], b: 2 }, { a: [same('id')], b: same('id') })).to.eql([
      "expected 1 (same('id') met it at a[0]), found 2",
    ]);
  });

  it('starts afresh in each comparison', () => {
    const id = same('id');
    expect([paths([1, 1], [id, id]), paths([2, 2], [id, id])]).to.eql([[], []]);
  });

  it('compares the items of arrayOf, and the uses of a shared shape', () => {
    const part = { id: same('id') };
    expect(paths([{ id: 1 }], arrayOf(part))).to.eql([]);
    expect(paths([{ id: 1 }, { id: 1 }, { id: 2 }], arrayOf(part))).to.eql(['[2].id']);
    expect(paths([{ id: 1 }, { id: 2 }, { id: 1 }], [part, part, part])).to.eql(['[1].id']);
  });

  it('forgets what a failed alternative met, and keeps what a condition met', () => {
    const first = anyOf({ a: same('x'), kind: 'a' }, { b: same('x') });
    expect(paths([{ a: 1, b: 2 }, 2], [first, same('x')])).to.eql([]);
    expect(paths([{ a: 1, b: 2 }, 1], [first, same('x')])).to.eql(['[1]']);
    expect(paths({ a: 1, b: 2 }, implies({ a: same('x') }, { b: same('x') }))).to.eql(['b']);
  });

  it('says that two values differ, under not', () => {
    const shape = [same('x'), not(same('x'))];
    expect([paths([1, 2], shape), paths([1, 1], shape)]).to.eql([[], ['[1]']]);
  });

  it('refuses a label that is used once, even in a branch that is not taken', () => {
    refuses(() => compareShape({}, { a: same('id'), b: same('di') }), 'INVALID_SHAPE', 'is used once');
    refuses(() => compareShape(1, anyOf(1, same('id'))), 'INVALID_SHAPE', "same('id')");
  });
});

describe('Schemas', () => {
  const value = { probe: { tags: ['a', 2] } };

  it("keeps the paths and messages of zod's issues", () => {
    const schema = z.object({ name: z.string('Name it'), tags: z.array(z.string('No tag')) });
    const { failures } = compareShape(value, { probe: schema });
    expect(failures.map(({ path, message, actual }) => [path, message, actual])).to.eql([
      ['probe.name', 'Name it', undefined],
      ['probe.tags[1]', 'No tag', 2],
    ]);
  });

  it("keeps those of valibot's", () => {
    const shape = { probe: v.object({ tags: v.array(v.string('No tag')) }) };
    expect([paths(value, shape), messages(value, shape)]).to.eql([['probe.tags[1]'], ['No tag']]);
  });

  it('reports an issue at a place that cannot be read', () => {
    const schema = schemaOf(() => ({ issues: [{ message: 'No', path: ['a'] }] }));
    expect(paths(Object.defineProperty({}, 'a', { get: fails }), schema)).to.eql(['a']);
  });
});

describe('A throw', () => {
  it('is a mismatch, and the other checks go on', () => {
    expect(
      messages(
        [1, 2, 3],
        [
          fails,
          0,
          () => {
            throw 'No';
          },
        ],
      ),
    ).to.satisfy(
      ([a, b, c]) =>
        a.endsWith('it threw TypeError: Broken') &&
        b === 'expected 0, found 2' &&
        c.endsWith("it threw 'No'"),
    );
  });

  it('propagates from not and from a condition, at any depth', () => {
    const getter = Object.defineProperty({}, 'a', { get: fails });
    for (const shape of [
      not(fails),
      not(anyOf(fails, 1)),
      implies(fails, 1),
      not({ a: 1 }),
      not(sinon.match(fails)),
    ]) {
      expect(() => compareShape(getter, shape)).to.throw(TypeError, 'Broken');
    }
  });

  it('is a mismatch there if it is an AssertionError, and after them in any case', () => {
    const above = (n) => expect(n).to.be.above(5);
    expect(paths([1, 1, 1], [not(above), implies(above, 0), implies(1, fails)])).to.eql(['[2]']);
  });
});

describe('A mistake in a shape', () => {
  const mistakes = {
    'an async function': [() => ({ a: async () => true }), 'at a is async'],
    'a generator': [() => ({ a: function* () {} }), 'is a generator'],
    'a promise': [() => [Promise.resolve(1)], 'at [0] is a promise'],
    'a function that returns a promise': [
      () => ({ a: () => Promise.reject(new Error('Late')) }),
      'at a returned a promise',
    ],
    'the same under not': [() => not(() => Promise.resolve()), 'returned a promise'],
    'the same in a comparison inside a function': [
      () => (x) => compareShape(x, () => Promise.resolve()),
      'returned a promise',
    ],
    'an async schema': [() => z.any().refine(async () => true), 'schema at (root) returned a promise'],
    'a schema with no result': [() => schemaOf(() => true), 'returned true'],
    'a combinator that was not called': [() => ({ a: optional }), 'returned the shape optional'],
    'allOf with nothing': [() => allOf(), 'nothing to check'],
    'anyOf with nothing': [() => anyOf(), 'nothing to check'],
    'not with nothing': [() => not(), 'takes one argument, but got 0'],
    'arrayOf with two shapes': [() => arrayOf(1, 2), 'takes one argument, but got 2'],
    'implies with one': [() => implies(1), 'takes two arguments'],
    'same with no label': [() => same(), 'label of same()'],
    'explain with no message': [() => explain(1, ''), 'message of explain()'],
  };

  for (const [name, [shape, text]] of Object.entries(mistakes)) {
    it(`is a TypeError: ${name}`, () => {
      expect(refuses(() => compareShape({ a: 1 }, shape()), 'INVALID_SHAPE', text)).to.be.instanceOf(
        TypeError,
      );
    });
  }
});

describe('Awkward values', () => {
  const ring = (...names) => {
    const nodes = names.map((name) => ({ name, next: undefined }));
    nodes.forEach((node, index) => (node.next = nodes[(index + 1) % nodes.length]));
    return nodes[0];
  };

  it('follows circular values and shapes to the end', () => {
    expect(paths(ring('a', 'b'), ring('a', 'b', 'a', 'b'))).to.eql([]);
    expect(paths(ring('a', 'a', 'b'), ring('a'))).to.eql(['next.next.name']);
    expect(paths(ring('a'), { next: { next: { name: 'b' } } })).to.eql(['next.next.name']);
    expect(paths([ring('b'), ring('b')], arrayOf(ring('a')))).to.eql(['[0].name', '[1].name']);
    expect(paths([ring('a'), ring('a'), ring('b')], arrayOf(same('x')))).to.eql(['[2]']);
    expect(messages(1, ring('a'))[0]).to.match(/^expected an object with \{ name: 'a', next: .*…, found 1$/);
  });

  it('takes a recursive shape', () => {
    const tree = { id: Number, parts: undefined };
    tree.parts = optional(arrayOf(tree));
    expect(paths({ id: 1, parts: [{ id: 2, parts: [{ id: '3' }] }] }, tree)).to.eql(['parts[0].parts[0].id']);
  });

  it('reads a getter once, and only if the shape names it', () => {
    const [named, other] = [sinon.fake.returns(1), sinon.fake()];
    const value = Object.defineProperties({}, { a: { get: named }, b: { get: other, enumerable: true } });
    expect(messages(value, { a: allOf(Number, 2) })).to.eql(['expected 2, found 1']);
    expect([named.callCount, other.callCount]).to.eql([1, 0]);
  });

  it('reports a getter that throws', () => {
    expect(messages(Object.defineProperty({}, 'a', { get: fails }), { a: optional(1) })).to.eql([
      'expected optional(1), found a getter that threw TypeError: Broken',
    ]);
  });

  it('treats __proto__ and constructor as keys like any other', () => {
    const own = (value) => JSON.parse(`{ "__proto__": ${value} }`);
    expect([paths(own(1), own(1)), paths(own(2), own(1)), paths({}, own('{}'))]).to.eql([
      [],
      ['__proto__'],
      ['__proto__'],
    ]);
    expect(paths({}, { constructor: absent, toString: Function })).to.eql(['toString']);
    expect(paths(new Probe(), { constructor: Function })).to.eql([]);
  });

  it('neither uses nor moves the position of a global pattern', () => {
    const pattern = Object.assign(/a/g, { lastIndex: 3 });
    expect(paths(['a', 'a', 'a'], arrayOf(pattern))).to.eql([]);
    expect(pattern.lastIndex).to.equal(3);
  });

  it('takes a hole in an array for undefined', () => {
    const sparse = Object.assign([], { 0: 1, 2: 3 });
    expect(paths(sparse, arrayOf(Number))).to.eql(['[1]']);
    expect(paths([1, 2, 3], sparse)).to.eql(['[1]']);
    expect([paths(sparse, sparse), paths(sparse, including(undefined))]).to.eql([[], []]);
  });

  it('refuses nesting that the stack cannot hold, and passes on any other RangeError', () => {
    const deep = JSON.parse('['.repeat(50_000) + ']'.repeat(50_000));
    refuses(() => compareShape(deep, not(deep)), 'TOO_DEEP', 'nested too deeply');
    expect(() =>
      compareShape(
        -1,
        not((n) => new Array(n)),
      ),
    ).to.throw(RangeError, 'Invalid array length');
  });
});
