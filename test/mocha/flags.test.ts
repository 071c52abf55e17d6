import { expect } from 'chai';
import { story } from '../support/project';

const STEPS = "'say {word}': (word) => log(word), broken: () => assert.fail('broken'),";

describe("Mocha's flags", () => {
  it('--dry-run runs no step', async () => {
    const { log, counts } = await story(STEPS, "given('say no').and('missing'); thus('broken');").json([
      '--dry-run',
    ]);
    expect([log, counts]).to.deep.equal([[], [1, 0, 0]]);
  });

  it('--dry-run runs no beforeScenario function', async () => {
    const spec = "beforeScenario(() => log('no')); describe.isolated('A', () => it('a', () => {}));";
    expect(await story(STEPS, spec).json(['--dry-run'])).to.deep.include({ log: [], counts: [1, 0, 0] });
  });

  for (const [pattern, mode] of [
    ['/login/g', []],
    ['/(Search|Account) login/y', []],
    ['/login/gi', ['--parallel', '--jobs', '2']],
  ] as const) {
    it(`--grep ${pattern} runs every test that it matches, with its steps ${mode[0] ?? ''}`, async () => {
      const spec = `describe('Search', () => { it('finds', () => {}); for (const n of [1, 2, 3]) it('login ' + n, () => {}); });
        describe('Account', () => { given('broken'); it('login works', () => {}); });`;
      const { errors, counts, code } = await story(STEPS, spec).json(['--grep', pattern, ...mode]);
      expect([errors.map(({ message }) => message), counts, code]).to.deep.equal([['broken'], [3, 1, 1], 1]);
    });
  }

  it('--bail stops at a failed step', async () => {
    const spec =
      "describe('A', () => { given('broken'); it('a', () => {}); }); describe('B', () => thus('say no'));";
    const { log, code, errors } = await story(STEPS, spec).json(['--bail']);
    expect([log, code, errors.length]).to.deep.equal([[], 1, 1]);
  });

  it('--retries runs a test again, and not the steps before it', async () => {
    const project = story(
      `${STEPS} flaky() { log('try'); return this.test.currentRetry() === 1; },`,
      "describe('A', () => { given('say once'); thus('flaky'); });",
    );
    const { log, counts } = await project.json(['--retries', '1']);
    expect([log, counts]).to.deep.equal([
      ['once', 'try', 'try'],
      [1, 0, 0],
    ]);
  });

  it('leave a program free to give the runner a pattern, once the run has been started', async () => {
    const main = `const loaded = require('mocha');
      const mocha = new (loaded.default ?? loaded)({ ui: 'fredastaire', reporter: class {} });
      require('./steps.js');
      mocha.addFile('test/a.js').run((failures) => console.log(failures)).grep(/^B/);`;
    const spec =
      "describe('A', () => { given('broken'); it('a', () => {}); }); describe('B', () => thus('say yes'));";
    expect(await story(STEPS, spec, { 'main.js': main }).node(['main.js'])).to.include({
      out: 'yes\n0\n',
      code: 0,
    });
  });

  it('--delay lets suites be declared late', async () => {
    const spec =
      "setTimeout(() => { describe('A', () => { given('say yes'); it('a', () => {}); }); run(); }, 50);";
    const { log, counts } = await story(STEPS, spec).json(['--delay']);
    expect([log, counts]).to.deep.equal([['yes'], [1, 0, 0]]);
  });

  it("--check-leaks finds a step's leak, and none of ours", async () => {
    const steps = `${STEPS} leak: () => { globalThis.leaked = 1; },`;
    const spec =
      "describe('A', () => { given('say a'); it('a', () => step('missing').catch(() => {})); }); describe('B', () => thus('leak'));";
    const { errors } = await story(steps, spec).json(['--check-leaks']);
    expect(errors.map((error) => error.message)).to.deep.equal(["global leak(s) detected: 'leaked'"]);
  });

  it('.only keeps the steps around it and drops the rest', async () => {
    const project = story(
      STEPS,
      `describe('A', () => { given('say a'); describe.only('B', () => thus('say b')); describe('C', () => { given('say c'); it('c', () => {}); }); });
      describe('D', () => { given('say d'); it.only('d', () => {}); thus('say e'); });`,
    );
    expect((await project.json()).log).to.deep.equal(['a', 'b', 'd']);
    expect((await project.mocha(['--forbid-only'])).code).to.equal(1);
  });

  it('other reporters show the failed step', async () => {
    const project = story(STEPS, "describe('A', () => { given('broken'); it('a', () => {}); });");
    expect((await project.mocha(['-R', 'tap'])).out).to.match(
      /not ok \d+ A "before all" hook: Given broken.*ok \d+ A a # SKIP/s,
    );
    expect((await project.mocha(['-R', 'xunit'])).out).to.match(
      /hook: Given broken.*<failure>.*name="a".*<skipped/s,
    );
  });
});

describe('--bail under --parallel', () => {
  it('says how many files have no results', async () => {
    const slow = "it('waits', () => new Promise((go) => setTimeout(go, 1000)));";
    const files = Object.fromEntries([...'bcdef'].map((name) => [`test/${name}.js`, slow]));
    const { stdout, code } = await story('', "it('a', () => assert.fail());", files).mocha([
      '--parallel',
      '--jobs',
      '2',
      '--bail',
    ]);
    expect(stdout).to.match(/^ +\d files have no results$/m);
    expect(code).to.equal(1);
  });
});
