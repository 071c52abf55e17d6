import { expect } from 'chai';
import fc from 'fast-check';
import { declareEach as each } from '../../src/tables/each';
import { code, thrown } from '../support/engine';
import { story } from '../support/project';

function titles(rows, title, fn: unknown = () => {}) {
  const declared = [];
  each((text) => declared.push(text), 'it.each', { file: 'a.js', line: 3 }, [rows])(title, fn);
  return declared;
}

describe('each', () => {
  it('fails a row that leaves a parameter named like a callback unfilled', () => {
    const run = (row, fn) =>
      each((_, body) => body(), 'it.each', { file: 'a.js', line: 3 }, [[row]])('a', fn);
    for (const fn of [(a, done) => done, (a, b, callback) => callback, async ({ a }, cb) => [a, cb]]) {
      const error = thrown(() => run([1], fn));
      expect(error.code).to.equal(code('DONE_AS_DATA'));
      expect(error.message).to.match(/a.js:3: row 1 has no value for the parameter "(done|callback|cb)"/);
    }
    const seen = [];
    run([1, true], (a, done) => seen.push(done));
    run(1, (a, done = 'default') => seen.push(done));
    run([1], (a, other) => seen.push(other));
    expect(seen).to.eql([true, 'default', undefined]);
  });

  it('gives each row a test or a suite, with its own world, and goes on after a failure', async () => {
    const { titles, log, counts } = await story(
      "'set {int}': (value) => { assert.equal(world.value, undefined); world.value = value; assert(value !== 2); },",
      `it.each([[1, 2], [0, 0], [3, 4]])('<0> < <1>', function (a, b) { log(arguments.length, typeof this.timeout); assert(a < b); });
      it.each(new Set(['x']))('one', async (...args) => log(args));
      describe.each(function* () { yield { n: 1 }; yield { n: 2 }; yield { n: 3 }; }())('row <n>', function ({ n }) {
        this.timeout(1000);
        given('set ' + n);
        it('sees', () => assert.equal(world.value, n));
      });
      it.each.skip([1])('skipped', () => {});
      describe.skip.each([1])('skipped', () => it('too', () => {}));`,
    ).json();
    expect(titles).to.deep.equal([
      '1 < 2',
      '0 < 0',
      '3 < 4',
      "one: 'x'",
      'skipped: 1',
      'row 1 sees',
      'row 2 sees',
      'row 3 sees',
      'skipped: 1 too',
    ]);
    expect([log, counts]).to.deep.equal([
      ['2 function', '2 function', '2 function', "[ 'x' ]"],
      [5, 2, 3],
    ]);
  });

  it('has .only', async () => {
    const spec = `describe('A', () => { it.each.only([1, 2])('<0>', () => {}); it('no', () => {}); });
      describe.each.only([3])('<0>', () => it('b', () => {})); describe('C', () => it('no', () => {}));`;
    expect((await story('', spec).json()).titles).to.deep.equal(['A 1', 'A 2', '3 b']);
  });

  it('stops the run at a bad table', async () => {
    const { out, code } = await story('', "it('a', () => {});\nit.each([])('b', () => {});").mocha();
    expect(out).to.include('it.each() at test/a.js:2: there are no rows').and.not.include('passing');
    expect(code).to.equal(1);
  });

  it('fills titles, and leaves values as text', () => {
    const row = { a: { b: [7] }, 'x.y': 1, 'two words': undefined, text: '$& %s <a>\n', größe: -0 };
    expect(titles([row], '<a.b.0> <x.y> <two words> <text> <größe> \\<b> a < b > c')).to.deep.equal([
      '7 1 undefined $& %s <a>\\n -0 <b> a < b > c',
    ]);
  });

  it('keeps titles short for huge and circular values', () => {
    const circular = { list: Array(1e5).fill('x'.repeat(1e3)), self: undefined };
    circular.self = circular;
    for (const title of ['<0>', 'plain']) {
      for (const made of titles([[circular], ['x'.repeat(1e6)], Array(1e5).fill(1)], title)) {
        expect(made.length).to.be.below(120);
      }
    }
  });

  it('makes titles unique, and changes none that was', () => {
    expect(titles(['a', 'a', 'a #1', 'b'], '<0>')).to.deep.equal(['a #2', 'a #3', 'a #1', 'b']);
    fc.assert(
      fc.property(
        fc.array(fc.constantFrom('a', 'a #1', 'a #2', 'a #1 #1', 'b'), { minLength: 1 }),
        (rows) => {
          const made = titles(rows, '<0>');
          expect(new Set(made).size).to.equal(rows.length);
          rows.forEach((row, at) =>
            expect(made[at] === row).to.equal(rows.indexOf(row) === rows.lastIndexOf(row)),
          );
        },
      ),
      { seed: 5 },
    );
  });

  it('names the row that lacks a placeholder', () => {
    expect(thrown(() => titles([{ a: 1 }, { b: 1 }], '<a>')).message).to.include(
      'a.js:3: row 2, { b: 1 }, has nothing for <a>',
    );
    for (const [row, title] of [
      [[1], '<1>'],
      [{ a: null }, '<a.b>'],
      [{}, '<a.b>'],
      [{}, '<toString>'],
      [null, '<a>'],
    ]) {
      expect(thrown(() => titles([row], title)).code).to.equal(code('INVALID_TABLE'));
    }
  });

  it('refuses calls that would test nothing', () => {
    const calls = [
      () => titles(undefined, 'a'),
      () => titles({ a: 1 }, 'a'),
      () => titles([1], 3),
      () => titles([1], 'a', null),
      () => titles(Object.assign(['a | b'], { raw: [] }), 'a'),
      () => each(() => {}, 'it.each', {}, [[1], 'title', () => {}]),
    ];
    for (const call of calls) expect(thrown(call).code).to.equal(code('INVALID_TABLE'));
  });
});
