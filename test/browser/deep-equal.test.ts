import { isDeepStrictEqual as onNode, inspect, types as nodeTypes } from 'node:util';
import vm from 'node:vm';
import { expect } from 'chai';
import fc from 'fast-check';
import { isDeepStrictEqual as inBrowser } from '../../src/browser/platform/deep-equal';
import { types } from '../../src/browser/platform/types';

const KEY = Symbol('key');
class Point {
  x = 1;
}
const looped = (name) => {
  const value = { name, next: undefined };
  return Object.assign(value, { next: value });
};

// prettier-ignore
const values = () => [
  0, -0, NaN, 1n, '', '1', null, undefined, () => {}, async () => {}, function* () {}, async function* () {},
  {}, { x: 1 }, { x: undefined }, { y: undefined }, { [KEY]: 1 }, { [KEY]: 2 }, new Point(), Object.create(null),
  Object.defineProperty({}, 'x', { value: 1 }), { [Symbol.toStringTag]: 'Map' }, Object.create(Map.prototype),
  [], [undefined], new Array(1), [0], [-0], Object.assign([], { x: 1 }), looped('a'), looped('b'),
  new Date(0), new Date(1), /a/, /a/g, /b/, Object.assign(/a/g, { lastIndex: 1 }), Object(1), Object(2), Object('a'), Object(1n),
  new Error('a'), new Error('b'), new TypeError('a'), Object.assign(new Error('a'), { code: 1 }),
  new Set(), new Set([1]), new Set(['1']), new Set([{}, {}]), new Set([{}, { x: 1 }]), new Set([{ x: 1 }, {}]),
  new Map(), new Map([[1, {}]]), new Map([[1, undefined]]), new Map([[2, undefined]]), new Map([[{}, 1], [{}, 2]]), new Map([[{}, 2], [{}, 1]]), new Map([[{}, 1], [{}, 1]]),
  Uint8Array.of(1), Uint8Array.of(2), Int8Array.of(1), Buffer.of(1), Object.assign(Uint8Array.of(1), { x: 1 }), Float64Array.of(0), Float64Array.of(-0),
  new ArrayBuffer(1), new ArrayBuffer(2), new SharedArrayBuffer(1), new DataView(new ArrayBuffer(1)), new DataView(Uint8Array.of(1).buffer),
  new URL('http://a/'), new URL('http://b/'),
];

describe("the browser's side of the platform", () => {
  it('agrees with Node on the equality of each pair of values', () => {
    const [firsts, seconds] = [values(), values()];
    for (const a of firsts) {
      for (const b of seconds) if (inBrowser(a, b) !== onNode(a, b)) expect.fail(inspect([a, b]));
    }
  });

  it('agrees with Node on nested values', () => {
    const leaves = [fc.constantFrom(0, -0, 1, undefined)];
    const kinds = { withMap: true, withSet: true, withSparseArray: true, withNullPrototype: true };
    const value = fc.anything({ ...kinds, values: leaves, key: fc.constantFrom('a', 'b'), maxKeys: 2 });
    const agree = ([a, copy], b) =>
      inBrowser(a, copy) === onNode(a, copy) && inBrowser(a, b) === onNode(a, b);
    fc.assert(fc.property(fc.clone(value, 2), value, agree), { seed: 20110805, numRuns: 2000 });
  });

  it('tells the kinds of values as Node does, also from another realm', () => {
    const foreign = vm.runInNewContext(
      '[new Map(), new Set(), /a/, new Date(), new Error(), new Uint8Array(), new ArrayBuffer()]',
    );
    for (const [name, isKind] of Object.entries(types)) {
      for (const value of [...values(), ...foreign]) {
        expect(isKind(value as never), `${name}(${inspect(value)})`).to.equal(nodeTypes[name](value));
      }
    }
  });
});
