import { expect } from 'chai';
import { runTest, withOwnModules } from '../cli/support';
import { story } from '../support/project';

const STEP = "blame() { this.test.error(new Error('given')); },";
const BLAME = "function () { this.test.error(new Error('given')); }";

describe('an error that is given to this.test.error()', () => {
  const guilty = {
    'a step': "describe('guilty', () => { given('blame');",
    'a step of an isolated suite': "describe.isolated('guilty', () => { given('blame');",
    'a before hook': `describe('guilty', () => { before(${BLAME});`,
    'a beforeEach hook': `describe('guilty', () => { beforeEach(${BLAME});`,
    'an afterEach hook': `describe('guilty', () => { afterEach(${BLAME});`,
    'an after hook': `describe('guilty', () => { after(${BLAME});`,
  };
  for (const [where, start] of Object.entries(guilty)) {
    it(`in ${where} is a failure of its own suite, and fails --failed again`, async () => {
      const spec = `it('innocent', () => {}); ${start} it('works', () => {}); });`;
      const project = withOwnModules(story(STEP, spec));
      const { stdout, code } = await runTest(project, ['-r', 'steps.js', '-R', 'json']);
      const titles = JSON.parse(stdout).failures.map(({ fullTitle }) => fullTitle.split(' ')[0]);
      expect([titles, code]).to.deep.equal([['guilty'], 1]);
      expect((await runTest(project, ['-r', 'steps.js', '--failed'])).code).to.equal(1);
    });
  }

  it('in a step of an isolated suite fails the test, so that merge calls it flaky after a green rerun', async () => {
    const spec = `${guilty['a step of an isolated suite']} it('works', () => {}); });`;
    const project = withOwnModules(story(STEP.replace('this', 'process.env.FIXED || this'), spec));
    await runTest(project, ['-r', 'steps.js', '--report', '1.html']);
    await runTest(project, ['-r', 'steps.js', '--report', '2.html', '--failed'], { FIXED: '1' });
    const { out, code } = await project.cli(['merge', '1.html', '2.html', '--report', 'all.xml']);
    expect([out.includes('1 flaky'), code], out).to.deep.equal([true, 0]);
  });

  it('in a step of an isolated suite stands if the step then skips', async () => {
    const spec = `${guilty['a step of an isolated suite']} it('works', () => {}); });`;
    const { errors, code } = await story(STEP.replace('; }', '; this.skip(); }'), spec).json();
    expect([errors.map(({ message }) => message), code]).to.deep.equal([['given'], 1]);
  });

  it('in a step of an isolated suite is found by a reporter that reads the tree', async () => {
    const reporter = `module.exports = class { constructor(runner) { runner.on('end', () => {
      const [suite] = runner.suite.suites;
      console.log([...suite.tests, ...suite._beforeEach, ...suite._afterAll].filter((each) => each.state === 'failed').length);
    }); } };`;
    const spec = `${guilty['a step of an isolated suite']} it('works', () => {}); });`;
    const project = story(STEP, spec, { 'reporter.js': reporter });
    expect(await project.mocha(['-R', './reporter.js'])).to.include({ stdout: '1\n', code: 1 });
  });
});
