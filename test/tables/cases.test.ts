import { expect } from 'chai';
import { declareCases } from '../../src/tables/cases';
import { code, rejection, thrown } from '../support/engine';
import { story } from '../support/project';

function declared(fn, rows, options?) {
  const tests = [];
  declareCases((title, body) => tests.push({ title, body }), { file: 'a.js', line: 3 }, fn, rows, options);
  return tests;
}

const outcome = (fn, row, options?) =>
  declared(fn, [{ args: [], ...row }], options)[0]
    .body()
    .then(
      () => 'pass',
      (error) => error.message,
    );

describe('cases', () => {
  it('declares titled tests, shows a diff, and goes on after a failure', async () => {
    const project = story(
      '',
      `const sum = async (a, b) => { if (b === undefined) throw new TypeError('two needed'); return world.extra ? a + b + world.extra : a + b; };
      cases(sum, [
        { args: [1, 2], returns: 3 },
        { args: ['a', 'b'], returns: 'ba' },
        { args: [1], throws: TypeError },
        { args: [1], throws: TypeError },
        { args: [0, 0], returns: 1, skip: true },
        { args: [2, 2], check: (result, a) => result === 2 * a },
        { name: 'with extra', args: [1, 1], before: async () => { world.extra = 1; }, returns: 3 },
      ]);`,
    );
    const { titles, counts, errors } = await project.json();
    expect(titles).to.deep.equal([
      'sum(1, 2) → 3',
      "sum('a', 'b') → 'ba'",
      'sum(1) throws TypeError #1',
      'sum(1) throws TypeError #2',
      'sum(0, 0) → 1',
      'sum(2, 2)',
      'with extra',
    ]);
    expect(counts).to.deep.equal([5, 1, 1]);
    expect(errors[0]).to.include({ actual: 'ab', expected: 'ba' });
    project.write({
      'test/b.js': "require('fredastaire').cases(Math.abs, [{ args: [-1], returns: 1, only: true }]);",
    });
    expect((await project.json()).titles).to.deep.equal(['abs(-1) → 1']);
  });

  it('compares strictly, and counts returns: undefined', async () => {
    expect(await outcome(() => {}, { returns: undefined })).to.equal('pass');
    expect(await outcome(() => null, { returns: undefined })).not.to.equal('pass');
    expect(await outcome(() => ({ a: '1' }), { returns: { a: 1 } })).not.to.equal('pass');
    expect(await outcome(() => expect.fail('own'), { returns: 1 })).to.equal('own');
  });

  it('compares as shapes do, and says where bytes, errors and private state differ', async () => {
    const failed = (reason) => new Error('failed', { cause: new Error(reason) });
    const makers = {
      "(root): expected URLSearchParams { 'a' => '2' }": (n) => new URLSearchParams({ a: n }),
      'sent: expected': (n) => ({ sent: new Headers({ a: n }) }),
      'body: expected Buffer of 20000000 bytes <32 32': (n) => ({ body: Buffer.alloc(20e6, n) }),
      "[0].cause.message: expected '2', found '1'": (n) => [failed(n)],
    };
    for (const [text, make] of Object.entries(makers)) {
      const fail = () => Promise.reject(make('1'));
      expect(await outcome(() => make('1'), { returns: make('1') })).to.equal('pass');
      const [test] = declared(() => make('1'), [{ args: [], returns: make('2') }]);
      const error = await rejection(test.body());
      expect(error.message).to.include(text).and.include('row 1 of cases() at a.js:3');
      expect(error.actual).to.be.a('string').and.not.equal(error.expected);
      const wrapped = () => fail().catch((detail) => Promise.reject({ detail }));
      expect(await outcome(wrapped, { throws: { detail: make('1') } })).to.equal('pass');
      expect(await outcome(wrapped, { throws: { detail: make('2') } })).to.match(/^ +detail.*: expected/m);
    }
    expect(await outcome(() => Promise.reject(failed('a')), { throws: failed('b') })).to.include(
      'cause.message',
    );
    expect(await outcome(() => Promise.reject('text'), { throws: { code: undefined } })).to.include(
      'found nothing',
    );
    const many = (n) => Array.from({ length: 25 }, () => Buffer.of(n));
    expect(await outcome(() => many(1), { returns: many(2) })).to.match(/… and 5 more$/);
  });

  it('fails a check or theorem by any falsy result but undefined', async () => {
    for (const verdict of [false, 0, '', null, NaN]) {
      expect(await outcome(() => 1, { returns: 1, check: async () => verdict })).to.match(
        /^The check returned .* \(row 1 of cases\(\) at a.js:3\)$/,
      );
      expect(await outcome(() => 1, {}, { theorem: () => verdict })).to.match(/^The theorem returned/);
    }
    expect(await outcome(() => 1, { check: () => {} }, { theorem: () => 'yes' })).to.equal('pass');
    expect(await outcome(() => expect.fail(), { throws: Error }, { theorem: () => false })).to.equal('pass');
  });

  it('matches a throw by class, RegExp, object or function', async () => {
    const fail = () => Promise.reject(Object.assign(new RangeError('too big'), { code: 7 }));
    function OldStyle() {}
    const global = /big/g;
    for (const throws of [
      RangeError,
      Error,
      /^too/,
      /^RangeError/,
      global,
      global,
      { code: 7, message: /big/ },
      (error) => void expect(error.code).to.equal(7),
    ]) {
      expect(await outcome(fail, { throws })).to.equal('pass');
      expect(await outcome(() => 1, { throws })).to.include('should throw, but returned 1');
    }
    for (const throws of [
      TypeError,
      OldStyle,
      class {},
      /small/,
      { code: 8 },
      new RangeError('other'),
      async () => false,
    ]) {
      expect(await outcome(fail, { throws })).not.to.equal('pass');
    }
    expect(await outcome(fail, { throws: Error, before: () => expect.fail('set-up') })).to.equal('set-up');
  });

  it('titles every kind of throw', () => {
    const rows = [/a/, { code: 1 }].map((throws) => ({ args: [], throws }));
    const titles = declared(() => {}, [...rows, { args: [], throws: () => true }]).map(({ title }) => title);
    expect(titles).to.deep.equal(['fn() throws /a/', 'fn() throws { code: 1 }', 'fn() throws']);
  });

  it('refuses a bad table, naming the row', () => {
    const rows = {
      'expects nothing': { args: [] },
      'unknown key "retruns"': { args: [], retruns: 1 },
      'must be an object': [1],
      'args of row 2 must be an array': { returns: 1 },
      'check of row 2 must be a function': { args: [], check: undefined },
      'name of row 2': { args: [], returns: 1, name: 1 },
      "but is 'text'": { args: [], throws: 'text' },
      'but is {}': { args: [], throws: {} },
      'but is undefined': { args: [], throws: undefined },
      'both a throw and a result': { args: [], throws: Error, returns: 1 },
    };
    for (const [words, row] of Object.entries(rows)) {
      expect(thrown(() => declared(Math.abs, [{ args: [1], returns: 1 }, row])).message)
        .to.include(words)
        .and.include('row 2');
    }
    const good = [{ args: [1], returns: 1 }];
    for (const args of [
      [3, good],
      [Math.abs, []],
      [Math.abs, good, { theorm() {} }],
      [Math.abs, good, { theorem: 1 }],
    ]) {
      expect(thrown(() => declared(args[0], args[1], args[2])).code).to.equal(code('INVALID_TABLE'));
    }
  });
});
