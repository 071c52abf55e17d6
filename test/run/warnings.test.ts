import { expect } from 'chai';
import { code } from '../support/engine';
import { lines, Project, script, story } from '../support/project';

const STEPS = `
  'takes nothing': () => {},
  'takes {int}': (count) => {},`;

const placesIn = (stderr: string) =>
  lines(stderr).map((line) => line.replace(/^Warning: (\S+): .* \[WARN_FREDASTAIRE_(\w+)\]$/, '$1 $2'));

describe('warnings', () => {
  const REPLACING = "addSteps({ 'takes nothing': () => {} });";
  const FOUND = [
    'test/a.js:1 REPLACED_STEP',
    'test/b.feature:1 EMPTY_FEATURE',
    'test/c.feature:2 EMPTY_OUTLINE',
  ];
  const files = {
    'test/b.feature': 'Feature: B',
    'test/c.feature': 'Feature: C\nScenario: O\n* takes <a>\nExamples:',
  };

  for (const mode of [[], ['--parallel', '--jobs', '2']]) {
    it(`come once for each place, under any reporter, and fail only when forbidden ${mode[0] ?? ''}`, async () => {
      const project = story(STEPS, `${REPLACING} thus('takes nothing');`, files);
      const allowed = await project.json([...mode, 'test/*']);
      expect([placesIn(allowed.stderr), allowed.counts, allowed.code]).to.deep.equal([FOUND, [1, 0, 1], 0]);
      project.write({ 'package.json': '{ "fredastaire": { "forbidWarnings": true } }' });
      const forbidden = await project.mocha([...mode, 'test/*', '--exit']);
      const refusal = 'Error: There are 3 warnings, and "forbidWarnings" in package.json forbids any.';
      expect([placesIn(forbidden.stderr), forbidden.code]).to.deep.equal([[...FOUND, refusal], 1]);
      const env = { FREDASTAIRE_ALLOW: 'REPLACED_STEP,EMPTY_FEATURE,WARN_FREDASTAIRE_EMPTY_OUTLINE' };
      expect(await project.mocha([...mode, 'test/*'], { env })).to.include({ stderr: '', code: 0 });
    });
  }

  it('come after a script too', async () => {
    const project = story(STEPS, REPLACING);
    const args = ['run', '-r', 'steps.js', '-r', 'test/a.js'];
    const run = (env) => project.cli(args, { input: 'Given takes nothing', env });
    const { stderr, code } = await run({});
    expect([placesIn(stderr), code]).to.deep.equal([['test/a.js:1 REPLACED_STEP'], 0]);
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
