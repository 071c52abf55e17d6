import { expect } from 'chai';
import { isEqual } from '../../steps/equality/equal';

// Compiled from text, so that the classes keep their own syntax under any compiler.
const classes = new Function(`
  const amounts = new WeakMap();
  return {
    'a WeakMap and only methods': class { constructor(n) { amounts.set(this, n); } amount() { return amounts.get(this); } },
    'an error with a #field': class extends Error { #n; constructor(n) { super('e'); this.#n = n; } },
    'a getter that throws': class { #n; constructor(n) { this.#n = n; } get n() { throw new Error('no'); } },
    'bytes with a getter': class extends Uint8Array { #n; constructor(n) { super(1); this.#n = n; } get n() { return this.#n; } },
  };`)();

describe('instances that differ only in what they hide', () => {
  for (const name of Object.keys(classes)) {
    it(`are unequal, for ${name}`, () =>
      expect(isEqual(new classes[name](1), new classes[name](2))).to.equal(false));
  }

  it('leave equal bytes equal, wherever they lie in their memory', () => {
    const Bytes = classes['bytes with a getter'];
    expect([
      isEqual(Buffer.from('xab').subarray(1), Buffer.from('ab')),
      isEqual(new Bytes(1), new Bytes(1)),
    ]).to.deep.equal([true, true]);
  });
});
