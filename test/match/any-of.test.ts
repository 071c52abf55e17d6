import { expect } from 'chai';
import fc from 'fast-check';
import { absent, anyOf, arrayOf, compareShape, not, optional, same } from 'fredastaire/match';
import { messages, paths, seeded } from './support';

const range = (length) => Array.from({ length }, (_, index) => index);

describe('A long anyOf', () => {
  it('tries few shapes on each item, also when all of them fail', () => {
    let calls = 0;
    const shape = arrayOf(anyOf(...range(1000).map((id) => ({ seen: () => ++calls, id }))));
    expect(
      paths(
        range(1000).map((id) => ({ seen: true, id: 999 - id })),
        shape,
      ),
    ).to.eql([]);
    expect(calls).to.equal(1000);
    expect(
      paths(
        range(1000).map(() => ({ seen: true, id: -1 })),
        shape,
      ),
    ).to.have.length(1000);
    expect(calls).to.be.at.most(51_000);
  });

  it('matches what one of its shapes matches', () => {
    const leaf = fc.constantFrom(0, -0, 1, '1', '', null, undefined, NaN);
    const record = (inner) => fc.dictionary(fc.constantFrom('a', 'b'), inner);
    const value = fc.oneof(leaf, record(leaf), record(record(leaf)), fc.array(leaf, { maxLength: 2 }));
    const part = fc.oneof(leaf, fc.constantFrom(Number, absent, optional(1)));
    const shape = fc.oneof(
      value,
      record(part).filter((each) => Object.keys(each).length > 0),
    );
    const property = fc.property(fc.array(value), fc.array(shape, { minLength: 9 }), (items, shapes) => {
      const unmatched = [...items.keys()].filter(
        (at) => !shapes.some((each) => compareShape(items[at], each).passed),
      );
      expect(paths(items, arrayOf(anyOf(...shapes)))).to.eql(unmatched.map((at) => `[${at}]`));
    });
    fc.assert(property, seeded);
  });

  const others = range(9).map((id) => ({ id, state: 'open' }));

  it('takes the first shape that matches', () => {
    const first = anyOf({ id: 20, a: same('x') }, { b: same('x') }, ...others);
    expect(paths([{ id: 20, a: 1, b: 2 }, 1], [first, same('x')])).to.eql([]);
  });

  it('still names the nearest shape', () => {
    expect(messages({ id: 7, state: 'shut' }, anyOf(...others))[0]).to.include("state: expected 'open'");
  });

  it('does not hide a getter that throws', () => {
    const broken = Object.defineProperty({}, 'id', { get: () => JSON.parse('{') });
    expect(() => compareShape(broken, not(anyOf(...others)))).to.throw(SyntaxError);
  });
});
