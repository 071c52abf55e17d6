import { expect } from 'chai';
import fc from 'fast-check';
import ts from 'typescript';
import { isEqual } from '../../steps/equality/equal';

const SOURCE = `
  class Box { #value; constructor(value) { this.#value = value; } get value() { return this.#value; } }
  class Price { currency = 'EUR'; #cents; constructor(cents) { this.#cents = cents; } get cents() { return this.#cents; } }
  class Bag { name = 'bag'; #items; constructor(...items) { this.#items = items; } *[Symbol.iterator]() { yield* this.#items; } }
  class Label { kind = 'label'; #text; constructor(text) { this.#text = text; } toString() { return this.#text; } }
  class Safe { kind = 'safe'; #code; constructor(code) { this.#code = code; } opens(code) { return code === this.#code; } }
  class Tags extends Set { #owner; constructor(owner) { super(); this.#owner = owner; } get owner() { return this.#owner; } }
  class Keys { #map; constructor(key) { this.#map = new Map([[key, 1]]); } get keys() { return this.#map.keys(); } }
  class Vector {
    #x; constructor(x) { this.#x = x; }
    get x() { return this.#x; }
    get negated() { return new Vector(-this.#x); }
    get doubled() { return new Vector(2 * this.#x); }
    get around() { return new Set([new Vector(this.#x + 1)]); }
    get format() { return () => this.#x; }
    get later() { return Promise.resolve(this.#x); }
  }
  const classes = { Box, Price, Bag, Label, Safe, Tags, Keys, Vector };`;

function compile(target: ts.ScriptTarget) {
  const { outputText } = ts.transpileModule(SOURCE, { compilerOptions: { target } });
  return new Function(`${outputText}; return classes;`)();
}

for (const target of ['ES2022', 'ES2020']) {
  describe(`the equality of private state, compiled for ${target}`, () => {
    const { Box, Price, Bag, Label, Safe, Tags, Keys, Vector } = compile(ts.ScriptTarget[target]);
    const WRAPPERS = {
      getter: (value) => new Box(value),
      item: (value) => new Bag(0, value),
      array: (value) => [value],
      object: (value) => ({ value }),
      set: (value) => new Set([new Box('other'), value]),
      'key of a map': (value) => new Map([[value, 1]]),
      'value of a map': (value) => new Map([['key', value]]),
      cause: (value) => new Error('failed', { cause: value }),
      subclass: (value) => new Tags(value),
      iterator: (value) => new Keys(value),
    };
    const LEAVES = {
      price: (number) => new Price(number),
      label: (number) => new Label(`${number}`),
      query: (number) => new URLSearchParams({ number }),
    };

    it('finds a difference behind any wrappers, and none where there is none', () => {
      const wrappers = fc.array(fc.constantFrom(...Object.keys(WRAPPERS)), { maxLength: 6 });
      const property = fc.property(wrappers, fc.constantFrom(...Object.keys(LEAVES)), (names, leaf) => {
        const make = (number) => names.reduce((value, name) => WRAPPERS[name](value), LEAVES[leaf](number));
        expect([isEqual(make(1), make(1)), isEqual(make(1), make(2))]).to.deep.equal([true, false]);
      });
      fc.assert(property, { seed: 1, numRuns: 300 });
    });

    it('follows 100 getters in a row', () => {
      const nest = (value, depth) => (depth === 0 ? value : new Box(nest(value, depth - 1)));
      expect(isEqual(nest(1, 100), nest(2, 100))).to.equal(false);
    });

    it('ends on getters that make new values for ever', () => {
      expect(isEqual(new Vector(1), new Vector(1))).to.equal(true);
      expect(
        isEqual([new Vector(1), new Box(new Price(1))], [new Vector(1), new Box(new Price(2))]),
      ).to.equal(false);
    });

    it('ends on a cycle', () => {
      const loop = (number) => {
        const items = [];
        const box = new Box(items);
        items.push(new Set([box]), new Price(number));
        return box;
      };
      expect([isEqual(loop(1), loop(1)), isEqual(loop(1), loop(2))]).to.deep.equal([true, false]);
    });

    it('pairs the members of a set in any order, each once', () => {
      const set = (...numbers) => new Set(numbers.map((number) => new Price(number)));
      expect([isEqual(set(1, 2, 1), set(2, 1, 1)), isEqual(set(1, 2, 1), set(2, 2, 1))]).to.deep.equal([
        true,
        false,
      ]);
    });

    it('takes an instance that tells nothing as equal only to itself', () => {
      const safe = new Safe(1);
      expect([isEqual([safe], [safe]), isEqual(safe, new Safe(2))]).to.deep.equal([true, false]);
    });
  });
}

describe('the equality of other instances', () => {
  it('reads the getters of a class that keeps its state in a WeakMap', () => {
    const hidden = new WeakMap();
    class Money {
      currency = 'EUR';
      constructor(cents) {
        hidden.set(this, cents);
      }
      get cents() {
        return hidden.get(this);
      }
    }
    expect([1, 2].map((cents) => isEqual(new Money(1), new Money(cents)))).to.deep.equal([true, false]);
  });

  it("does not use up a cursor, or compare an error's stack", () => {
    class Cursor {
      at = 0;
      next = undefined;
      [Symbol.iterator]() {
        return Object.assign(this, { next: Cursor.advance });
      }
      static advance(this: Cursor) {
        return { done: this.at++ > 2 };
      }
    }
    class Failure extends Error {
      toJSON() {
        return this.stack;
      }
    }
    const cursor = new Cursor();
    expect([isEqual(cursor, new Cursor()), cursor.at]).to.deep.equal([true, 0]);
    expect(isEqual(new Failure('a'), new Failure('a'))).to.equal(true);
  });
});
