import { expect } from 'chai';
import { code } from '../support/engine';
import { lines, Project, script, story } from '../support/project';

const STEPS = `
  gives: ([value]) => value,
  pends: () => 'pending',
  'takes nothing': () => {},
  'takes {int}': (count) => {},
  'takes a function': (fn = null) => {},
  assigns: () => (world.status = 'pending'),`;

const placesIn = (stderr: string) =>
  lines(stderr).map((line) => line.replace(/^Warning: (\S+): .* \[WARN_FREDASTAIRE_(\w+)\]$/, '$1 $2'));

describe('warnings', () => {
  const SLIPS = `
    describe('A', () => { given('pends'); for (const value of [null, 0, '', NaN]) thus('gives', [value]); });
    describe('B', () => { given('takes nothing', () => {}); it('b', () => {}); });
    describe('C', () => { given('takes 1', () => {}); it('c', () => {}); });
    describe('D', () => { given('takes nothing'); describe('E', () => {}); });
    describe('F', async () => { await null; });`;
  const FOUND = [
    'steps.js:1 FALSY_RESULT',
    'steps.js:2 STATUS_RESULT',
    'test/a.js:2 UNUSED_FUNCTION',
    'test/a.js:3 UNUSED_FUNCTION',
    'test/a.js:4 NO_TESTS',
    'test/a.js:5 ASYNC_DESCRIBE',
    'test/c.js:1 NO_TESTS',
  ];
  const files = { 'test/b.js': "thus('gives', [0]);", 'test/c.js': "describe('G', () => given('pends'));" };

  for (const mode of [[], ['--parallel', '--jobs', '2']]) {
    it(`come once for each place, under any reporter, and fail only when forbidden ${mode[0] ?? ''}`, async () => {
      const project = story(STEPS, SLIPS, files);
      const allowed = await project.json(mode);
      expect([placesIn(allowed.stderr), allowed.code]).to.deep.equal([FOUND, 0]);
      project.write({ 'package.json': '{ "fredastaire": { "forbidWarnings": true } }' });
      const forbidden = await project.mocha([...mode, '--exit']);
      const refusal = 'Error: There are 7 warnings, and "forbidWarnings" in package.json forbids any.';
      expect([placesIn(forbidden.stderr), forbidden.code]).to.deep.equal([[...FOUND, refusal], 1]);
    });
  }

  it('leave sound code alone', async () => {
    const spec = `
      describe('A', () => { given('gives', [0]).and('assigns').and('takes a function', () => {}); thus('gives', [undefined]); });
      describe('B', () => it('uses the result', async () => assert.equal(await step('pends'), 'pending')));
      describe.skip('C', () => given('pends'));
      describe('D', () => { given('pends'); it('is filtered out', () => {}); });`;
    const { stderr, counts } = await story(STEPS, spec).json(['--grep', 'filtered', '--invert']);
    expect([stderr, counts]).to.deep.equal(['', [2, 0, 0]]);
  });

  describe('of a function that is put in the place of a step', () => {
    const guard = `exports.mochaHooks = { beforeEach() {
      const { fn } = this.currentTest;
      this.currentTest.fn = async function () { await fn.call(this); console.log('guarded'); };
    } };`;
    const feature =
      'Feature: F\n  Scenario: S\n    Given takes nothing\n  Scenario: T\n    Given takes nothing';
    const foreign = "require('fredastaire/cucumber').Given('takes nothing', () => {});";
    const ofHook = `describe('A', function () {
      this.on('beforeAll', (hook) => (hook.fn = () => log('guarded')));
      given('takes nothing'); it('a', () => {}); });`;
    const kinds = {
      'a thus': ["it('a', () => {});\nthus('takes nothing');\nthus('takes 1');", {}, 'test/a.js', 2],
      'a given': [ofHook, {}, 'test/a.js', 3],
      'a scenario': ['', { 'a.feature': feature }, 'a.feature', 2],
      "a scenario by cucumber-js's rules": [
        '',
        { 'a.feature': feature, 'steps.js': foreign },
        'a.feature',
        2,
      ],
    } as const;
    for (const [kind, [spec, more, file, line]] of Object.entries(kinds)) {
      it(`come once, for ${kind}`, async () => {
        const project = story(STEPS, spec, { 'guard.js': guard, ...more });
        const { stderr, code } = await project.mocha(['--require', 'guard.js', file]);
        expect([placesIn(stderr), code]).to.deep.equal([[`${file}:${line} REPLACED_FUNCTION`], 0]);
      });
    }

    it('do not come for a plug-in that wraps Runnable#run, whose function is called', async () => {
      const spec = `const { prototype } = require('mocha').Runnable, { run } = prototype;
        prototype.run = function (done) {
          const { fn } = this;
          this.fn = function () { log(this.test.type); return fn.call(this); };
          try { run.call(this, done); } finally { this.fn = fn; }
        };
        let tries = 0;
        addSteps({ 'passes the second time': () => ++tries > 1 });
        describe.isolated('A', function () { this.retries(1); given('takes nothing'); thus('passes the second time'); });`;
      const { stdout, stderr, code } = await story(STEPS, spec).mocha();
      expect([stdout.match(/^(hook|test)$/gm), stderr, code]).to.deep.equal([
        ['hook', 'test', 'hook', 'test'],
        '',
        0,
      ]);
    });
  });

  it('come after a script too', async () => {
    const project = story(STEPS, '');
    const run = (env) => project.cli(['run', '-r', 'steps.js'], { input: 'Given pends', env });
    const { stderr, code } = await run({});
    expect([placesIn(stderr), code]).to.deep.equal([['steps.js:2 STATUS_RESULT'], 0]);
    expect((await run({ FREDASTAIRE_FORBID_WARNINGS: '1' })).code).to.equal(1);
  });
});

describe('a callback in the place of the data', () => {
  it('is an error, unless the step is given one', async () => {
    const { errors, counts } = await story(
      "a: function (done) {}, 'b {int}': (count, cb) => {}, c: oncePerRun((callback) => {}),",
      "thus('a').and('b 1').and('c').and('a', () => {});",
    ).json();
    expect([errors.map((error) => error.code), counts[0]]).to.deep.equal([
      Array(3).fill(code('DONE_AS_DATA')),
      1,
    ]);
  });
});

describe('the setting steps', () => {
  const project = () =>
    new Project({
      'package.json': '{ "fredastaire": { "steps": ["steps/*.{js,mjs}"] } }',
      'steps/b.js': script("log('b'); addSteps({ b: () => {} });"),
      'steps/a.mjs': "import { addSteps } from 'fredastaire'; console.log('a'); addSteps({ a: () => {} });",
      'test/a.js': "thus('a').and('b');",
    });

  it('loads its files in the order of their paths, in workers too', async () => {
    expect(await project().json()).to.deep.include({ log: ['a', 'b'], counts: [2, 0, 0] });
    expect((await project().json(['--parallel', '--jobs', '2'])).counts).to.deep.equal([2, 0, 0]);
  });

  it('stops with one line on a glob with no match', async () => {
    expect(await project().mocha([], { env: { FREDASTAIRE_STEPS: 'steps/*.{js,mjs},gone/*' } })).to.include({
      out: 'Error: No file matches gone/*, which FREDASTAIRE_STEPS names. Check the pattern. It is relative to the working directory.\n',
      code: 1,
    });
  });

  it('takes a file with a top-level await, with or without --require', async () => {
    const waiting = project().write({ 'steps/c.mjs': 'await null;' });
    for (const mode of [[], ['--parallel', '--jobs', '2']]) {
      expect((await waiting.json(mode)).counts).to.deep.equal([2, 0, 0]);
      expect((await waiting.json(['--require', 'steps/c.mjs', ...mode])).counts).to.deep.equal([2, 0, 0]);
    }
  });

  it('refuses a file whose root hooks would be lost', async () => {
    const { out, code } = await project().write({ 'steps/c.js': 'exports.mochaHooks = {};' }).mocha();
    expect([lines(out).at(-1), code]).to.deep.equal([
      'Error: The step file steps/c.js exports mochaHooks, which Mocha would never see. Load it with --require.',
      1,
    ]);
  });
});
