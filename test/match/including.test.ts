import { expect } from 'chai';
import fc from 'fast-check';
import { allOf, compareShape, explain, including, not, same } from 'fredastaire/match';
import { messages, paths, refuses, seeded } from './support';

const range = (length) => Array.from({ length }, (_, index) => index);

/** The most shapes that can each have an item of their own, found by trying every way. */
function mostServed(fits, shapes, items) {
  const known = new Map();
  const best = (shape, taken) => {
    const key = `${shape} ${taken}`;
    if (shape === shapes) return 0;
    if (!known.has(key)) {
      const free = range(items).filter((item) => !(taken & (1 << item)) && fits(shape, item));
      known.set(
        key,
        Math.max(best(shape + 1, taken), ...free.map((item) => 1 + best(shape + 1, taken | (1 << item)))),
      );
    }
    return known.get(key);
  };
  return best(0, 0);
}

const missing = (items, shapes) =>
  messages(items, including(...shapes)).filter((text) => text.startsWith('expected an item'));

describe('including', () => {
  it('finds an assignment whenever one exists, and else names as few shapes as it must', () => {
    const accepted = fc.array(fc.subarray(range(7), { maxLength: 3 }), { maxLength: 7 });
    const property = fc.property(accepted, (lists) => {
      const shapes = lists.map((list) => (item) => list.includes(item));
      const served = mostServed((shape, item) => lists[shape].includes(item), lists.length, 7);
      expect(missing(range(7), shapes)).to.have.length(lists.length - served);
      expect(compareShape(range(7), including(...shapes)).passed).to.equal(served === lists.length);
    });
    fc.assert(property, seeded);
  });

  it('does so for a long list of shapes with literals', () => {
    const value = fc.constantFrom(1, '1', null);
    const record = fc.record({ a: value, b: fc.tuple(value) }, { requiredKeys: [] });
    const records = fc.array(record, { minLength: 9, maxLength: 10 });
    const property = fc.property(records, records, (items, shapes) => {
      const fits = shapes.map((shape) => items.map((item) => compareShape(item, shape).passed));
      const served = mostServed((shape, item) => fits[shape][item], shapes.length, items.length);
      expect(missing(items, shapes)).to.have.length(shapes.length - served);
    });
    fc.assert(property, { ...seeded, numRuns: 60 });
  });

  it('does so when its shapes share a label', () => {
    const items = fc.array(fc.record({ a: fc.nat(3), b: fc.nat(3) }), { maxLength: 5 });
    const property = fc.property(items, (list) => {
      const exists = list.some((x, i) =>
        list.some((y, j) => i !== j && x.a === y.b && list.some((z, k) => k !== i && k !== j && z.a === 0)),
      );
      expect(compareShape(list, including({ a: 0 }, { a: same('x') }, { b: same('x') })).passed).to.equal(
        exists,
      );
    });
    fc.assert(property, seeded);
  });

  it('passes on a label to what follows, and takes one from what came before', () => {
    const list = [{ id: 1 }, { id: 2, main: true }];
    const shape = { list: including({ id: same('id'), main: true }), chosen: same('id') };
    expect([paths({ list, chosen: 2 }, shape), paths({ list, chosen: 1 }, shape)]).to.eql([[], ['chosen']]);
    expect(paths([2, list], [same('id'), including({ id: same('id') })])).to.eql([]);
  });

  it('gives up on a search for labels that has no end in sight', () => {
    const shapes = [...'abcdef'].flatMap((label) => [same(label), same(label)]);
    refuses(
      () => compareShape(new Array(30).fill(1), including(...shapes, 2)),
      'INVALID_SHAPE',
      'too many ways',
    );
  });

  it("shows the nearest item's mismatches", () => {
    const items = [7, { name: 'Dawn', year: 2007 }, { name: 'Juno', year: 2012 }];
    const shape = { probes: including({ name: 'Juno', year: 2011 }) };
    expect(paths({ probes: items }, shape)).to.eql(['probes', 'probes[2].year']);
    expect(messages({ probes: items }, shape)).to.eql([
      "expected an item matching { name: 'Juno', year: 2011 }, found none in an array of 3; the nearest is probes[2]",
      'expected 2011, found 2012',
    ]);
    expect(paths([7, {}], including({ a: 1, b: 2 }))).to.eql(['', '[1].a', '[1].b']);
  });

  it('says when the items are all taken', () => {
    expect(messages([1], including(1, 1))).to.eql([
      'expected an item matching 1, found none to spare in an array of 1',
    ]);
  });

  it('reports every missing item of a long list', () => {
    expect(missing([-1], range(60))).to.have.length(60);
  });

  it('tries each shape of a long list on few items, in whatever order they come', () => {
    let calls = 0;
    const key = Symbol('key');
    const shapes = range(300).map((id) =>
      explain(allOf({ seen: () => ++calls, id, at: new Date(0), [key]: 1 }), 'No'),
    );
    const items = range(300).map((id) => ({ seen: true, id: 299 - id, at: new Date(0), [key]: 1 }));
    expect(paths(items, including(...shapes))).to.eql([]);
    expect(calls).to.be.at.most(600);
  });

  it('finds an item with a hole in a long list', () => {
    const items = range(9).map((id) => Object.assign([], { 1: id }));
    expect(paths(items, including(...range(9).map((id) => [undefined, id])))).to.eql([]);
  });

  it('does not hide a getter that throws in a long list', () => {
    const broken = Object.defineProperty({}, 'id', { get: () => JSON.parse('{') });
    const shapes = range(9).map((id) => ({ id }));
    expect(paths([broken, ...shapes], including(...shapes))).to.eql([]);
    expect(() => compareShape([broken, ...shapes], not(including(...shapes)))).to.throw(SyntaxError);
  });
});
