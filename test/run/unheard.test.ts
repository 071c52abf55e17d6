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

describe("the user's listener for rejections in a worker of --parallel", () => {
  // Two workers and five files: the last file is not the first of its worker.
  const project = (app: string) =>
    story('', "it('a', () => {});", {
      'app.js': app,
      ...Object.fromEntries(['b', 'c', 'd'].map((name) => [`test/${name}.js`, `it('${name}', () => {});`])),
      'test/z.js': "it('z', (done) => { Promise.reject(new Error('not saved')); setTimeout(done, 20); });",
    });

  for (const method of ['on', 'once']) {
    it(`still decides after the worker's first file, if it was added with ${method}`, async () => {
      const app = `process.${method}('unhandledRejection', (reason) => { throw reason; });`;
      const { counts, code } = await project(app).json(['--require', './app.js', ...PARALLEL]);
      expect([counts, code]).to.deep.equal([[4, 1, 0], 1]);
    });
  }

  it('hears each rejection once', async () => {
    const app = "process.on('unhandledRejection', () => console.error('heard'));";
    const result = await project(app).mocha(['--require', './app.js', ...PARALLEL]);
    expect(result).to.include({ code: 0, stderr: 'heard\n' });
  });
});

describe('a test that removes the listeners for uncaught errors', () => {
  const REMOVES = "process.removeAllListeners('uncaughtException');";
  const SUITE_THAT_THROWS = `describe('B', () => it('b', async () => { ${LOGS} ${THROWS} }));`;

  it('does not hide the errors of later suites', async () => {
    const project = story('', `describe('A', () => it('a', () => { ${REMOVES} })); ${SUITE_THAT_THROWS}`);
    for (const env of [{}, { FREDASTAIRE_WORKERS: '1' }]) {
      const { counts, code } = await project.json([], { env });
      expect([counts, code]).to.deep.equal([[1, 1, 0], 1]);
    }
  });

  it('has its way for the whole run if a root hook removes them', async () => {
    const spec = `before(() => { ${REMOVES} }); describe('A', () => it('a', () => {})); ${SUITE_THAT_THROWS}`;
    const { counts, code } = await story('', spec).json();
    expect([counts, code]).to.deep.equal([[2, 0, 0], 0]);
  });
});

describe('a program that runs Mocha', () => {
  const EXITS = "process.on('uncaughtException', () => process.exit());";
  const program = (body: string, files = {}) =>
    new Project({
      ...files,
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

  const endings = {
    'calls process.exit': 'process.exit(0);',
    'waits for ever': 'await new Promise(() => {});',
    'has an uncaught error, and the application exits': `${EXITS} ${THROWS}`,
  };
  const loads = {
    'a spec': "await make('ends.mjs').loadFilesAsync();",
    'a step file': "process.env.FREDASTAIRE_STEPS = 'ends.mjs'; await make('green.js').loadFilesAsync();",
  };
  for (const [how, source] of Object.entries(endings)) {
    it(`fails if a file that is loading ${how}`, async () => {
      for (const [file, load] of Object.entries(loads)) {
        const { stderr, code } = await program(load, { 'ends.mjs': source });
        expect(stderr, file).to.match(/The process (ended before the run did|was about to exit with 0)/);
        expect(code, file).to.equal(1);
      }
    });
  }

  it('fails if a CommonJS step file calls process.exit as the interface binds', async () => {
    const body = "process.env.FREDASTAIRE_STEPS = 'ends.js'; make('green.js');";
    const { stderr, code } = await program(body, { 'ends.js': 'process.exit(0);' });
    expect(stderr).to.include('The process ended before the run did');
    expect(code).to.equal(1);
  });

  it('passes if it loads its specs and never runs them', async () => {
    expect(await program("await make('green.js').loadFilesAsync();")).to.include({ code: 0, stderr: '' });
  });

  const afterTests = {
    'in a root hook': `after(async () => { ${THROWS} });`,
    'after the run': "after(() => { setTimeout(() => { throw new Error('crashed'); }, 100); });",
  };
  for (const [when, hook] of Object.entries(afterTests)) {
    it(`fails if the application exits with 0 for an uncaught error ${when}`, async () => {
      const files = { 'late.js': `${EXITS} it('a', () => {}); ${hook}` };
      const { stderr, code } = await program("await run(make('late.js'));", files);
      expect(stderr).to.include('The process was about to exit with 0 after an uncaught Error: crashed');
      expect(code).to.equal(1);
    });
  }

  it('decides on its own errors once it has disposed of its Mocha', async () => {
    const result = await program(
      `const mocha = make('green.js'); await run(mocha); mocha.dispose(); ${EXITS} ${THROWS}`,
    );
    expect(result).to.include({ code: 0, stderr: '' });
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
