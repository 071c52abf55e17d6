import { expect } from 'chai';
import { lines, Project, script } from '../support/project';

const MODES = { serially: [], 'on workers': ['--workers', '2'] };

function project(files: Record<string, string>, settings: object = { independentSpecs: true }) {
  return new Project({
    'package.json': JSON.stringify({ fredastaire: { steps: 'steps.js', ...settings } }),
    '.mocharc.json': JSON.stringify({ spec: 'test' }),
    'steps.js': script("addSteps({ 'a tank': () => {} });"),
    ...files,
  });
}

const loud = (name: string) => script(`log('${name} loads'); describe('${name}', () => thus('a tank'));`);

describe('a run of named files', () => {
  const files = {
    'test/a.js': loud('a'),
    'test/b.js': loud('b'),
    'test/c.feature': 'Feature: C\nScenario: c\nGiven a tank',
    'test/broken.feature': 'This is no Gherkin',
  };

  it('loads the other specs, and no other feature', async () => {
    const { code, out } = await project(files, {}).cli(['test', 'test/c.feature:2']);
    expect(code, out).to.equal(0);
    expect(lines(out)).to.include.members(['a loads', 'b loads', '1 passing']);
  });

  it('loads no other spec with independentSpecs, but for those of --file', async () => {
    const hook = { 'hook.js': "before(() => console.log('hook'));" };
    const { code, out } = await project({ ...files, ...hook }).cli([
      'test',
      'test/a.js',
      '--file',
      'hook.js',
    ]);
    expect(code, out).to.equal(0);
    expect(lines(out)).to.include.members(['a loads', 'hook', '1 passing']).and.not.include('b loads');
  });

  it('names the setting if the other specs were slow to load, unless it has been turned off', async () => {
    const slow = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);';
    const specs = { 'test/a.js': loud('a'), 'test/b.js': slow, 'test/c.js': slow, 'test/d.js': slow };
    const [named, whole, off] = await Promise.all([
      project(specs, {}).cli(['test', 'test/a.js']),
      project(specs, {}).cli(['test']),
      project(specs, { independentSpecs: false }).cli(['test', 'test/a.js']),
    ]);
    expect(lines(named.stderr)).to.have.length(1);
    expect(named.stderr).to.match(/Loading 3 other specs took .* s\. .*"independentSpecs": true/);
    expect([whole.stderr, off.stderr]).to.deep.equal(['', '']);
  });
});

describe('independentSpecs', () => {
  for (const [mode, flags] of Object.entries({
    ...MODES,
    'under --parallel': ['--parallel', '--jobs', '2'],
  })) {
    it(`fails a spec that sets something up for all tests, ${mode}`, async () => {
      const { code, out } = await project({
        'test/a.js': script(`
          beforeEach(() => {});
          given('a tank');
          beforeScenario(() => {});
          aroundStep((step, run) => run());
          require('fredastaire').defineParameterType({ name: 'colour', regexp: /red/ });
          it('a', () => {});`),
      }).cli(['test', ...flags]);
      expect(code, out).to.equal(1);
      expect(
        [...out.matchAll(/test\/a.js:(\d): test\/a.js adds (.*?), /g)].map((match) =>
          match.slice(1).join(' '),
        ),
      ).to.have.members([
        '1 a root hook',
        '2 a step outside any suite',
        '3 a beforeScenario()',
        '4 an aroundStep()',
        '5 a parameter type',
      ]);
      expect(out).to.include('Move it to a step file').and.include('ERR_FREDASTAIRE_DEPENDENT_SPEC');
    });
  }

  const defining = script("addSteps({ 'a valve': () => {} }); describe('A', () => thus('a valve'));");

  for (const [mode, flags] of Object.entries(MODES)) {
    it(`fails a spec whose step another file uses, ${mode}`, async () => {
      const { code, out } = await project({
        'test/a.js': defining,
        'test/b.feature': 'Feature: B\nScenario: b\nGiven a valve',
      }).cli(['test', ...flags]);
      expect(code, out).to.equal(1);
      expect(out).to.include(
        'test/a.js:1: test/a.js adds the step "a valve", which test/b.feature uses on line 3.',
      );
    });

    it(`lets a spec use its own steps, and those of a file that it imports, ${mode}`, async () => {
      const importing = script("require('../pumps'); describe('B', () => thus('a pump'));");
      const { code, out } = await project({
        'pumps.js': script("addSteps({ 'a pump': () => {} });"),
        'test/a.js': defining,
        'test/b.js': importing,
        'test/c.js': importing,
      }).cli(['test', ...flags]);
      expect([code, lines(out).at(-1)], out).to.deep.equal([0, '3 passing']);
    });
  }

  it('sees a use through step(), and a spec that replaces a shared step', async () => {
    const { code, out } = await project({
      'test/a.js': defining,
      'test/b.js': script("it('b', () => step('a valve'));"),
      'test/c.js': script("addSteps({ 'a tank': () => {} }, { replace: true });"),
      'test/d.js': "describe('D', () => thus('a tank'));",
    }).cli(['test']);
    expect(code, out).to.equal(1);
    expect(out).to.include('"a valve", which test/b.js uses').and.include('"a tank", which test/d.js uses');
  });

  it('is held by check too, and without the setting nothing is wrong', async () => {
    const files = {
      'test/a.js': defining,
      'test/b.js': "describe('B', () => thus('a valve')); after(() => {});",
    };
    const [checked, plain] = await Promise.all([
      project(files).cli(['check']),
      project(files, {}).cli(['test']),
    ]);
    expect(checked.code, checked.out).to.equal(1);
    expect(checked.out)
      .to.match(/b.js:1: .*adds a root hook/)
      .and.include('adds the step "a valve"');
    expect(plain.code, plain.out).to.equal(0);
  });

  it('names the setting where a step of another spec is undefined, and check sees its use in step()', async () => {
    const made = project({ 'test/a.js': defining, 'test/b.js': script("it('b', () => step('a valve'));") });
    const runs = [
      await made.cli(['test', 'test/b.js']),
      await made.cli(['test', '--workers', '1', '-g', '^b']),
    ];
    for (const { out } of runs) {
      expect(out).to.match(/Undefined step "a valve"[^]*another spec, such as test\/a.js/);
    }
    const { code, out } = await made.cli(['check']);
    expect(code, out).to.equal(1);
    expect(out).to.include('which test/b.js uses on line 1');
  });

  it('is set by init only in a project with no tests', async () => {
    const settingOf = async (files) => {
      const made = new Project({ 'package.json': '{}', ...files });
      await made.cli(['init']);
      return JSON.parse(made.read('package.json')).fredastaire.independentSpecs;
    };
    expect([await settingOf({}), await settingOf({ 'test/old.js': '' })]).to.deep.equal([true, undefined]);
  });
});
