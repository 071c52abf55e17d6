import { expect } from 'chai';
import { runTest, withOwnModules } from '../cli/support';
import { story } from '../support/project';
import { LOGS, THROWS } from './uncaught';

const PARALLEL = ['--parallel', '--jobs', '2'];

describe('an error that comes before the first test', () => {
  const early = {
    'a global setup': { 'app.js': `${LOGS} exports.mochaGlobalSetup = async () => { ${THROWS} };` },
    'a spec that is loading': { 'app.js': LOGS, 'test/b.mjs': THROWS },
  };
  for (const [where, files] of Object.entries(early)) {
    it(`fails the run and its report, although the application listens: ${where}`, async () => {
      const project = withOwnModules(story('', "it('a', () => {});", files));
      for (const args of [[], PARALLEL]) {
        const { stderr, code } = await project.mocha(['--require', './app.js', ...args]);
        expect(stderr).to.include('an error was uncaught before the first test: Error: crashed');
        expect(code).to.equal(1);
      }
      const { code } = await runTest(project, [
        '--require',
        './app.js',
        '--workers',
        '1',
        '--report',
        'report.xml',
      ]);
      expect([code, project.read('report.xml').includes('crashed')]).to.deep.equal([1, true]);
    });
  }

  it('fails fredastaire test if it comes while a worker of --parallel loads a file of --require', async () => {
    const app = `${LOGS} if (process.env.MOCHA_WORKER_ID) { ${THROWS} }`;
    const project = withOwnModules(story('', "it('a', () => {});", { 'app.mjs': app }));
    const { stderr, code } = await runTest(project, ['--require', './app.mjs', ...PARALLEL]);
    expect(stderr).to.include('an error was uncaught before the first test: Error: crashed');
    expect(code).to.equal(1);
  });

  it('leaves the run green if a domain has caught it', async () => {
    const app = `exports.mochaGlobalSetup = () => new Promise((caught) => {
      const domain = require('domain').create().on('error', () => { domain.exit(); caught(); });
      domain.run(() => setTimeout(() => { throw new Error('expected'); }));
    });`;
    const project = story('', "it('a', () => {});", { 'app.js': app });
    expect(await project.mocha(['--require', './app.js'])).to.include({ code: 0, stderr: '' });
  });
});

describe('an error in the main process of --parallel', () => {
  const apps = {
    'while the tests run': `exports.mochaGlobalSetup = () => { setImmediate(() => { throw new Error('crashed'); }); };`,
    'in the global teardown': `exports.mochaGlobalTeardown = async () => { ${THROWS} };`,
  };
  for (const [when, app] of Object.entries(apps)) {
    it(`fails the run, although the application listens: ${when}`, async () => {
      const project = story('', "it('a', () => {});", { 'app.js': LOGS + app });
      const { stderr, code } = await project.mocha(['--require', './app.js', ...PARALLEL]);
      expect(stderr).to.include('an error was uncaught outside any test: Error: crashed');
      expect(code).to.equal(1);
    });
  }
});
