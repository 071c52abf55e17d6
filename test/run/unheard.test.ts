import { expect } from 'chai';
import { runTest, withOwnModules } from '../cli/support';
import { Project, story } from '../support/project';

const PARALLEL = ['--parallel', '--jobs', '2'];
const LOGS = "process.on('uncaughtException', () => {});";
const THROWS =
  "setTimeout(() => { throw new Error('crashed'); }); await new Promise((go) => setTimeout(go, 50));";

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

describe('a program that runs Mocha', () => {
  const program = (body: string) =>
    new Project({
      'green.js': "it('a', () => {});",
      'also-green.js': "it('b', () => {});",
      'broken.js': "throw new Error('crashed');",
      'crashes.mjs': THROWS,
      'main.js': `const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        const make = (file, options) => new Mocha({ ui: require('fredastaire'), ...options }).addFile(require('path').resolve(file));
        const run = (mocha) => new Promise((done) => mocha.run(done));
        (async () => { ${body} })();`,
    }).node(['main.js']);

  const deafRuns = {
    'has failed to load': "await run(make('broken.js')).catch(() => {});",
    'has been disposed of': "const second = make('also-green.js'); await run(second); second.dispose();",
    'is in its global setup':
      "run(make('also-green.js', { globalSetup: () => new Promise((go) => setTimeout(go, 100)) }));",
  };
  for (const [state, second] of Object.entries(deafRuns)) {
    it(`loses no error while its second run ${state}`, async () => {
      const { stderr, code } = await program(`await run(make('green.js')); ${second}
        require('assert').rejects(async () => {});
        setTimeout(() => { throw new Error('thrown later'); });`);
      expect(stderr).to.include('Missing expected rejection').and.include('thrown later');
      expect(code).not.to.equal(0);
    });
  }

  const starts = {
    run: "await run(make('broken.js'));",
    loadFilesAsync: "await make('broken.js').loadFilesAsync();",
  };
  for (const [method, second] of Object.entries(starts)) {
    it(`fails if a spec of its second run does not load in ${method}, and nothing catches that`, async () => {
      const { stderr, code } = await program(`await run(make('green.js')); ${second}`);
      expect(stderr).to.include('another run could not start: Error: crashed');
      expect(code).to.equal(1);
    });
  }

  it('fails if a step file of its second run does not load, and nothing catches that', async () => {
    const { stderr, code } = await program(`await run(make('green.js'));
      process.env.FREDASTAIRE_STEPS = 'broken.js';
      await run(make('also-green.js'));`);
    expect(stderr).to.include('another run could not start: Error: crashed');
    expect(code).to.equal(1);
  });

  it('is told of an error while its specs load, although it listens', async () => {
    const { stderr, code } = await program(`${LOGS}
      const mocha = make('green.js').addFile('crashes.mjs');
      await mocha.loadFilesAsync();
      process.exitCode = await run(mocha);`);
    expect(stderr).to.include('an error was uncaught before the first test: Error: crashed');
    expect(code).to.equal(1);
  });

  it('passes if it catches the error of a spec that does not load', async () => {
    const result = await program(
      "await run(make('green.js')); await run(make('broken.js')).catch(() => {});",
    );
    expect(result.code).to.equal(0);
  });

  it('is told of an error in a global setup, but not of one that it has dealt with before the run', async () => {
    const { stdout } = await program(`${LOGS} const failures = [];
      for (const globalSetup of [async () => { ${THROWS} }, () => {}]) {
        const mocha = make('green.js', { globalSetup });
        ${THROWS}
        failures.push(await run(mocha));
        mocha.dispose();
      }
      console.log('failures: ' + failures);`);
    expect(stdout).to.include('failures: 1,0');
  });
});
