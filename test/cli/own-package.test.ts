import path from 'node:path';
import { expect } from 'chai';
import { Project, script } from '../support/project';
import { runTest } from './support';

const FEATURE = 'Feature: Bell\nScenario: One\n  * it rings\nScenario: Two\n  * it rings\n';
const stepsOf = (name: string) => script(`addSteps({ 'it rings': () => log('ran ${name}') });`);
const settings = (all: object) => JSON.stringify({ fredastaire: all });
const MOVED = 'fredastaire: Running in apps/door, with the settings of that package.';

const workspace = (more = {}) =>
  new Project({
    'package.json': '{ "workspaces": ["apps/*"] }',
    'apps/door/package.json': settings({ steps: 'steps.js' }),
    'apps/door/steps.js': stepsOf('door'),
    'apps/door/test/package.json': '{ "type": "module" }',
    'apps/door/test/bell.feature': FEATURE,
    'apps/tower/package.json': '{}',
    'apps/tower/.mocharc.yml': 'require: steps.js',
    'apps/tower/steps.js': stepsOf('tower'),
    'apps/tower/test/bell.feature': FEATURE,
    ...more,
  });

describe('a file that is named from the root of a workspace', () => {
  const DOOR = 'apps/door/test/bell.feature';
  const TOWER = 'apps/tower/test/bell.feature';

  it('runs with the settings of its package, and reports go where they were named', async () => {
    const project = workspace({ 'package.json': settings({ steps: 'own.js' }), 'own.js': stepsOf('root') });
    const env = { FREDASTAIRE_REPORT: 'out/a.xml,out/b.md' };
    expect(await runTest(project, ['--', `${DOOR}:4`], env)).to.deep.include({
      code: 0,
      ran: 'door',
      said: [MOVED],
    });
    const onWorkers = await runTest(project, [
      '--report',
      'out/c.xml',
      'apps/door/test/*.feature',
      '--workers',
      '2',
    ]);
    expect(onWorkers).to.deep.include({ code: 0, ran: 'door door', said: [MOVED] });
    expect(['a.xml', 'b.md', 'c.xml'].filter((name) => !project.has(`out/${name}`))).to.deep.equal([]);
  });

  it("runs with its package's Mocha configuration, and the package's folder stands for all its tests", async () => {
    expect(await runTest(workspace(), ['apps/tower'])).to.include({ code: 0, ran: 'tower tower' });
  });

  it('is named from the root in the advice on how to run it again', async () => {
    const project = workspace({ 'apps/door/steps.js': '' });
    expect((await runTest(project, [`${DOOR}:2`])).said.at(-1)).to.equal(`${DOOR}:2  Bell One`);
  });

  it('is checked with those settings', async () => {
    const { code, stdout } = await workspace().cli(['check', DOOR]);
    expect([code, stdout]).to.deep.equal([0, '1 step defined: nothing to report\n']);
  });

  it('is refused beside files of other packages, and told where to run', async () => {
    const { code, said, ran } = await runTest(workspace(), [`${DOOR}:2`, 'apps/tower']);
    expect([code, ran]).to.deep.equal([2, '']);
    expect(said).to.deep.equal([
      'fredastaire: One run can use the settings of only one package.',
      `apps/door has settings of its own. To use them, run this in that folder: fredastaire test ${DOOR.replace('apps/door/', '')}:2`,
      'apps/tower has settings of its own. To use them, run this in that folder: fredastaire test',
    ]);
  });

  it('is only told where to run if those packages may be meant for plain Mocha', async () => {
    const plain = (name: string) => ({
      [`${name}/package.json`]: '{ "mocha": {} }',
      [`${name}/a.js`]: "it('a', () => console.log('ran plain'));",
    });
    const { code, said, ran } = await runTest(workspace({ ...plain('one'), ...plain('two') }), [
      'one/a.js',
      'two/a.js',
    ]);
    expect([code, ran, said.length]).to.deep.equal([0, 'plain plain', 2]);
  });

  const ROOT = { 'package.json': settings({ steps: 'own.js' }), 'own.js': stepsOf('root') };
  const STAYING: Record<string, [files: object, args: string[], ran?: string]> = {
    'its package.json only sets the type of modules': [
      { ...ROOT, 'test/package.json': '{ "type": "module" }', 'test/a.feature': FEATURE },
      ['test/a.feature'],
    ],
    "the root's specs cover it": [{ ...ROOT, '.mocharc.yml': 'spec: apps/*/test/*.feature' }, [DOOR]],
    "the root loads the package's steps": [
      { 'package.json': settings({ steps: 'apps/d*/steps.js' }) },
      [DOOR],
      'door door',
    ],
    'the root has steps, and the package only a configuration for Mocha': [ROOT, [TOWER]],
    'the command line names the step files': [{ 'own.js': stepsOf('root') }, [DOOR, '--steps', 'own.js']],
    'it is only the value of a flag': [{ ...ROOT, 'test/a.feature': FEATURE }, ['--exclude', DOOR]],
  };
  for (const [reason, [files, args, ran = 'root root']] of Object.entries(STAYING)) {
    it(`runs at the root if ${reason}`, async () => {
      expect(await runTest(workspace(files), args)).to.deep.include({ code: 0, ran, said: [] });
    });
  }
});

describe('init in a package of a workspace', () => {
  it('asks for nothing that the root has installed, and says what its script and its specs need', async () => {
    const project = new Project({
      'package.json': JSON.stringify({
        workspaces: ['shop'],
        devDependencies: { mocha: '1', fredastaire: '1' },
      }),
      'shop/package.json': JSON.stringify({ scripts: { test: 'mocha' } }),
      'shop/test/a.test.js': '',
    });
    project.dir = path.join(project.dir, 'shop');
    const { stdout } = await project.cli(['init']);
    expect(stdout)
      .to.include('in place of "mocha"')
      .and.include('like your other tests')
      .and.not.include('Install');
  });
});
