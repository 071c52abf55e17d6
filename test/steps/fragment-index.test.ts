import { expect } from 'chai';
import fc from 'fast-check';
import { FragmentIndex } from '../../steps/matching/fragment-index';

describe('the index of fragments', () => {
  it('finds each item whose fragments all occur in a text, once and in order', () => {
    const text = (minLength: number, maxLength: number) =>
      fc.string({ unit: fc.constantFrom('a', 'b', 'š', '😀'), minLength, maxLength });
    const items = fc.array(fc.array(text(1, 4), { maxLength: 3 }), { maxLength: 30, size: 'max' });
    const property = fc.property(items, text(0, 10), (all, sample) => {
      const index = new FragmentIndex([...all.keys()], (at) => all[at]);
      const expected = [...all.keys()].filter((at) => all[at].every((each) => sample.includes(each)));
      expect(index.candidates(sample)).to.deep.equal(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
