import { expect } from 'chai';
import { Project } from '../support/project';
import { LOGS, THROWS } from './uncaught';

describe('a program that runs Mocha', () => {
  const EXITS = "process.on('uncaughtException', () => process.exit());";
  const program = (body: string, files = {}, name = 'main.js') =>
    new Project({
      ...files,
      'green.js': "it('a', () => {});",
      'also-green.js': "it('b', () => {});",
      'broken.js': "throw new Error('crashed');",
      'crashes.mjs': THROWS,
      [name]: `const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        const make = (file, options) => new Mocha({ ui: require('fredastaire'), ...options }).addFile(require('path').resolve(file));
        const run = (mocha) => new Promise((done) => mocha.run(done));
        (async () => { ${body} })();`,
    }).node([name]);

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

  it('fails if a CommonJS step file calls process.exit as it loads', async () => {
    const body = "process.env.FREDASTAIRE_STEPS = 'ends.js'; make('green.js').run();";
    const { stderr, code } = await program(body, { 'ends.js': 'process.exit(0);' });
    expect(stderr).to.include('The process ended before the run did');
    expect(code).to.equal(1);
  });

  it("fails if a spec calls process.exit as it loads, although it has the name of Mocha's command", async () => {
    const body = "await make('ends.js').loadFilesAsync();";
    const { stderr, code } = await program(body, { 'ends.js': 'process.exit(0);' }, 'mocha.js');
    expect(stderr).to.include('The process ended before the run did');
    expect(code).to.equal(1);
  });

  it('fails if the application exits with 0 for an uncaught error between loading and running', async () => {
    const { stderr, code } = await program(`${EXITS} await make('green.js').loadFilesAsync(); ${THROWS}`);
    expect(stderr).to.include('The process was about to exit with 0 after an uncaught Error: crashed');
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
