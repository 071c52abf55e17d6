// A worker loads a feature, or an independent spec, when it is first dealt one of its tests.
import { expect } from 'chai';
import { lines, Project, script } from '../support/project';

function project(files: Record<string, string>, steps = '') {
  return new Project({
    'package.json': JSON.stringify({ fredastaire: { steps: 'steps.js', independentSpecs: true } }),
    'steps.js': script(`addSteps({ 'a tank': () => {}, 'it is filled': () => world.fuel === 1 }); ${steps}`),
    ...files,
  });
}

const run = (made: Project, ...flags: string[]) => made.cli(['test', '--workers', '1', ...flags]);
const IN_WORKER = 'process.env.FREDASTAIRE_WORKER';

describe('a spec that a worker loads late', () => {
  it('loads once, only where it runs, and only if one of its tests is selected', async () => {
    const spec = (name: string) =>
      `const note = (what) => require('fs').appendFileSync('log', what + ' ${name} ' + ${IN_WORKER} + '\\n');
      note('load'); describe('${name}', () => it('runs', () => note('run')));`;
    const made = project(
      Object.fromEntries(['a', 'b', 'c', 'd', 'left'].map((name) => [`test/${name}.js`, spec(name)])),
    );
    const { code, out } = await made.cli(['test', '--workers', '2', '--grep', 'left', '--invert']);
    expect(code, out).to.equal(0);
    const ofWorkers = (what: string) =>
      lines(made.read('log'))
        .filter((line) => line.startsWith(what) && !line.endsWith('undefined'))
        .map((line) => line.slice(what.length));
    expect(ofWorkers('load')).to.have.length(4).and.have.members(ofWorkers('run'));
  });

  it('may be a feature, even after a root hook has mocked the disk', async () => {
    const mock = "const mock = require('mock-fs'); before(() => mock({})); after(() => mock.restore());";
    const feature = 'Feature: F\nScenario: s\nGiven a tank';
    const { code, out } = await run(project({ 'test/a.feature': feature, 'test/b.feature': feature }, mock));
    expect([code, lines(out).at(-1)], out).to.deep.equal([0, '2 passing']);
  });

  it("gets the root's steps, though the worker's first test was skipped", async () => {
    const made = project(
      { 'test/a.js': "it.skip('a');", 'test/b.js': "describe('B', () => thus('it is filled'));" },
      "addSteps({ fuel: () => (world.fuel = 1) }); given('fuel');",
    );
    const { code, out } = await run(made);
    expect(code, out).to.equal(0);
    expect(lines(out)).to.include.members(['1 passing', '1 pending']);
  });

  it('is pending after a root hook that has skipped', async () => {
    const spec = "describe('A', () => it('a', () => { throw new Error('ran'); }));";
    const { code, out } = await run(
      project({ 'test/a.js': spec, 'test/b.js': spec }, 'before(function () { this.skip(); });'),
    );
    expect(code, out).to.equal(0);
    expect(lines(out)).to.include('2 pending');
  });

  it('has its tagged setup, its globals under --check-leaks, and the tests that its hooks declare', async () => {
    const made = project(
      {
        'test/a.js': "it('a', () => {});",
        'test/b.js': `global.mine = 1; describe('B @fuel', function () {
          before(() => this.addTest(new (require('mocha').Test)('late', () => {})));
          thus('it is filled');
        });`,
      },
      "beforeScenario('@fuel', () => { world.fuel = 1; });",
    );
    const { code, out } = await run(made, '--check-leaks');
    expect([code, lines(out).at(-1)], out).to.deep.equal([0, '3 passing']);
  });

  it('may import another spec, in whichever order the two are dealt', async () => {
    const made = project({
      'test/a.js': "describe('Same', () => it('one', () => console.log('in a')));",
      'test/b.js': "require('./a'); describe('Same', () => it('one', () => console.log('in b')));",
    });
    for (const seed of ['1', '2', '3', '4']) {
      const { code, out } = await run(made, '--shuffle', '--seed', seed);
      expect(code, out).to.equal(0);
      expect(lines(out).filter((line) => line.startsWith('in '))).to.have.members(['in a', 'in b']);
    }
  });

  it('keeps its snapshots apart from those of its twins and of earlier specs', async () => {
    const twins = (name: string) =>
      script(`for (const n of [1, 2]) it('twin', () => matchSnapshot('${name}' + n));`);
    const made = project({ 'test/a.js': twins('a'), 'test/b.js': twins('b') });
    await made.cli(['test', '--update-snapshots']);
    const { code, out } = await run(made);
    expect([code, lines(out).at(-1)], out).to.deep.equal([0, '4 passing']);
  });

  it('gets its own fixture of the run, where a helper makes one for each spec', async () => {
    const spec = (name: string) =>
      script(
        `const shop = require('../shops')('${name}'); it('${name}', async () => assert.equal(await shop(), '${name}'));`,
      );
    const made = project({
      'shops.js': script("module.exports = (name) => fixture(() => name, { per: 'run' });"),
      'test/a.js': spec('a'),
      'test/b.js': spec('b'),
    });
    const { code, out } = await run(made, '--grep', 'b');
    expect([code, lines(out).at(-1)], out).to.deep.equal([0, '1 passing']);
  });

  it('may take longer to load than the timeout of the test before it', async () => {
    const slow = `if (${IN_WORKER}) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000); it('b', () => {});`;
    const { code, out } = await run(
      project({ 'test/a.js': "it('a', () => {});", 'test/b.js': slow }),
      '--timeout',
      '100',
    );
    expect([code, lines(out).at(-1)], out).to.deep.equal([0, '2 passing']);
  });

  for (const [what, spec, message] of [
    [
      'throws',
      `if (${IN_WORKER}) throw new Error('no luck'); it('b', () => {});`,
      /could not load test\/b.js[^]*no luck/,
    ],
    [
      'declares other tests',
      `it('b' + ${IN_WORKER}, () => {});`,
      /it has "b0" in test\/b.js where the main process has "bundefined"/,
    ],
    ['skips a test', `(${IN_WORKER} ? it.skip : it)('b', () => {});`, /declared "b" as skipped/],
    [
      'ends the process',
      `if (${IN_WORKER}) process.exit(0); it('b', () => {});`,
      /Worker 0 exited with code 0/,
    ],
  ] as const) {
    it(`fails the run if it ${what} only there`, async () => {
      const { code, out } = await run(project({ 'test/a.js': "it('a', () => {});", 'test/b.js': spec }));
      expect(code, out).to.be.above(0);
      expect(out).to.match(message).and.include('1 not run');
    });
  }
});
