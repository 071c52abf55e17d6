import { expect } from 'chai';
import { code } from '../support/engine';
import { Project, script, story } from '../support/project';

const SAY = "'say {word}': (word) => log(word),";

describe('the keywords', () => {
  it('run in order with hooks, at the root too, and leave titles and counts alone', async () => {
    const { log, titles, counts, code } = await story(
      SAY,
      `given('say root');
      describe('A', () => {
        before(() => log('first'));
        given('say 1').and('say 2');
        context('B', () => { but('say 4'); specify('b', () => log('b')); });
        before(() => log('between'));
        when('say 3');
        after(() => log('after'));
        it('a', () => log('a'));
      });`,
    ).json();
    expect(log).to.deep.equal(['root', 'first', '1', '2', 'between', '3', 'a', '4', 'b', 'after']);
    expect([titles, counts, code]).to.deep.equal([['A a', 'A B b'], [2, 0, 0], 0]);
  });

  it("give a step the suite's context, and look it up when the suite runs", async () => {
    const { counts } = await story(
      `user() { this.user = 'root'; },
      async patient() { this.timeout(2000); await sleep(150); },
      callback(data, done) { setTimeout(() => { this.called = data; done(); }); },
      redefine: () => addSteps({ late() { this.late = 'new'; } }),`,
      `describe('A', function () {
        this.timeout(100);
        before(() => addSteps({ late() { this.late = 'old'; } }));
        given('user').and('patient').and('callback', 0).and('redefine').and('late');
        it('a', function () { assert.deepEqual([this.user, this.called, this.late], ['root', 0, 'new']); });
      });`,
    ).json();
    expect(counts).to.deep.equal([1, 0, 0]);
  });

  it('skip the suite from any kind of step, without waiting for a time-out', async () => {
    const { counts, log } = await story(
      `${SAY} sync() { this.skip(); },
      async promise() { await sleep(1); this.skip(); },
      callback(data, done) { setTimeout(() => this.skip()); },
      nested: () => step('promise'),
      once: oncePerRun(function () { this.skip(); }),`,
      `for (const kind of ['sync', 'promise', 'callback', 'nested', 'once', 'once']) {
        describe(kind, () => { given(kind).and('say no'); it('a', () => log('no')); });
      }`,
    ).json(['--timeout', '0']);
    expect([counts, log]).to.deep.equal([[0, 0, 6], []]);
  });

  it('run no step for a suite whose tests are all skipped or filtered out', async () => {
    const project = story(
      SAY,
      `describe('skipped', () => { given('say 1').and('undefined'); it.skip('a'); xdescribe('in', () => it('b', () => {})); });
      describe.skip('whole', () => { given('say 2'); it('a', () => {}); });
      describe('empty', () => given('say 3'));
      describe('mixed', () => { given('say 4'); it('wanted'); it('other', () => {}); });
      describe('deep', () => { given('say 5'); describe('in', () => it('wanted', () => {})); });`,
    );
    expect((await project.json()).log).to.deep.equal(['4', '5']);
    expect((await project.json(['--grep', 'wanted'])).log).to.deep.equal(['5']);
    expect((await project.json(['--grep', 'wanted', '--invert'])).log).to.deep.equal(['4']);
  });

  it('may be thousands in one suite', async () => {
    const spec =
      "for (let n = 0; n < 5000; n++) given('count'); it('a', () => assert.equal(world.count, 5000));";
    const { counts } = await story('count: () => { world.count = (world.count ?? 0) + 1; },', spec).json();
    expect(counts).to.deep.equal([1, 0, 0]);
  });

  it('make tests of thus, and of and and but after it', async () => {
    const { titles, errors, counts } = await story(
      'yes: () => true, no: async () => false, zero: () => 0, even: (n) => n % 2 === 0,',
      `describe('A', () => {
        given('zero');
        thus('yes').and('no').but('missing');
        and('zero').and('even', across([2, 3]));
        describe('B', () => { and('zero'); thus('yes'); });
      });
      thus('yes');`,
      { 'test/b.js': "and('zero');" },
    ).json(['--async-only']);
    expect(titles).to.deep.equal([
      'Then yes',
      'A Then yes',
      'A And no',
      'A But missing',
      'A And zero',
      'A And even',
      'A B Then yes',
    ]);
    expect(errors.map((error) => error.code)).to.deep.equal(
      ['RETURNED_FALSE', 'UNDEFINED_STEP', 'FALSY_RESULT', 'ACROSS_FAILED'].map(code),
    );
    expect(counts).to.deep.equal([3, 4, 0]);
  });

  const misuses = {
    'given(42)': ['INVALID_STEP_TEXT', 'given() at test/a.js:2'],
    "when('')": ['INVALID_STEP_TEXT', 'not empty'],
    "given('a', 1, 2)": ['INVALID_ARGUMENT', 'takes one value'],
    "thus('a').when('b')": ['STEP_AFTER_THUS', 'nested describe'],
    "given('a', world.user)": ['NO_WORLD', 'lazy('],
    "step('a')": ['NO_WORLD', 'given()'],
  };
  for (const [call, [kind, words]] of Object.entries(misuses)) {
    it(`stop the run at ${call}`, async () => {
      const result = await story('', `describe('A', () => {\n${call}; it('a', () => {}); });`).mocha();
      expect(result.out).to.include(code(kind)).and.include(words).and.not.include('passing');
      expect(result.code).to.equal(1);
    });
  }

  it('refuse to declare while tests run', async () => {
    const { errors } = await story(
      "inner: () => given('a'),",
      `it('a', () => void given('a'));
      it('b', () => void it.failing('c', () => {}));
      describe('A', () => { given('inner'); it('d', () => {}); });`,
    ).json();
    expect(errors.map((error) => error.code)).to.deep.equal(Array(3).fill(code('STEP_WHILE_RUNNING')));
    expect(errors[0].message).to.include('step(');
  });

  it('say so when the interface is missing', async () => {
    const project = new Project({ 'test/a.js': script("require('fredastaire').given('a');") });
    const result = await project.node(['node_modules/mocha/bin/mocha.js']);
    expect(result.out).to.include(code('NO_INTERFACE')).and.include('--ui fredastaire');
    expect(result.code).to.equal(1);
  });
});
