import { expect } from 'chai';
import { runTest, withOwnModules } from '../cli/support';
import { story } from '../support/project';

describe("an application's listener for an error that comes after the tests", () => {
  const THROWS = "it('a', () => { setTimeout(() => assert.fail('late'), 200); });";
  const REJECTS = "it('a', () => { sleep(200).then(() => assert.fail('late')); });";
  const failing = {
    'exits for an uncaught error': `process.on('uncaughtException', () => process.exit(1)); ${THROWS}`,
    'exits with 0 for an uncaught error': `process.on('uncaughtException', () => process.exit(0)); ${THROWS}`,
    'exits for a rejection': `process.on('unhandledRejection', () => process.exit(1)); ${REJECTS}`,
    'exits a while after a rejection': `process.on('unhandledRejection', () => setTimeout(process.exit, 20, 1)); ${REJECTS}`,
    'exits after the run for a rejection during it': `process.on('unhandledRejection', () => setTimeout(process.exit, 300, 1));
      it('a', () => { Promise.reject(new Error('early')); });`,
    'listens once, and exits after the run': `process.once('unhandledRejection', () => setTimeout(process.exit, 300, 1));
      it('a', () => { Promise.reject(new Error('early')); });`,
    'takes the place of all others, and exits later': `it('b', () => { process.removeAllListeners('uncaughtException');
      process.on('uncaughtException', () => setTimeout(process.exit, 20, 0)); }); ${THROWS}`,
    'is for exit, and exits with 0': `process.on('exit', () => process.exit(0)); ${REJECTS}`,
    'is for exit, and throws': "process.on('exit', () => assert.fail()); it('a', () => {});",
  };
  for (const [what, spec] of Object.entries(failing)) {
    it(`fails the run and its report if it ${what}`, async () => {
      const project = withOwnModules(story('', spec));
      for (const args of [[], ['--workers', '1']]) {
        const { code } = await runTest(project, [...args, '--report', 'report.xml']);
        const isReported = /<(error|failure)\b/.test(project.read('report.xml'));
        expect([code, isReported], args.join(' ')).to.deep.equal([1, true]);
      }
    });
  }

  it('shows the uncaught error that it would hide in a global teardown', async () => {
    const teardown = `process.on('uncaughtException', () => process.exit(0));
      exports.mochaGlobalTeardown = () => new Promise(() => setTimeout(() => { throw new Error('late'); }));`;
    const project = story('', "it('a', () => {});", { 'teardown.js': teardown });
    const { stderr, code } = await project.mocha(['--require', './teardown.js']);
    expect(stderr).to.include('The process was about to exit with 0 after an uncaught Error: late');
    expect(code).to.equal(1);
  });

  it('fails a script, although it exits with 0 a while later', async () => {
    const files = {
      'app.js': "process.on('uncaughtException', () => setTimeout(process.exit, 20, 0));",
      'a.txt': 'starts',
    };
    const project = withOwnModules(
      story("starts() { setTimeout(() => assert.fail('late'), 200); },", '', files),
    );
    const { stderr, code } = await project.cli([
      'run',
      '--require',
      './app.js',
      '--require',
      './steps.js',
      'a.txt',
    ]);
    expect(stderr).to.include('after an uncaught AssertionError');
    expect(code).to.equal(1);
  });

  it('is not blamed for an exit code after a rejection that nobody listens for', async () => {
    const spec = `it('a', () => { sleep(100).then(() => { throw 1; }); setTimeout(() => (process.exitCode = 1), 200); });`;
    const env = { FREDASTAIRE_ALLOW: 'UNHANDLED_REJECTION' };
    expect((await story('', spec).mocha([], { env })).code).to.equal(0);
  });

  it('leaves the run green if it only logs a rejection, whatever exit code a test has left', async () => {
    const spec = `process.on('unhandledRejection', () => {}); it('b', () => { process.exitCode = 3; }); ${REJECTS}`;
    const project = withOwnModules(story('', spec));
    for (const args of [[], ['--workers', '1']]) expect((await runTest(project, args)).code).to.equal(0);
  });
});

describe('a failure that comes after a green run', () => {
  const failing: Record<string, [spec: string, code: number]> = {
    'a timer exits with a code': ["it('b', () => { setTimeout(() => process.exit(3), 300); });", 3],
    'a listener exits for a rejection that only it has heard': [
      `it('b', () => {
        process.prependOnceListener('unhandledRejection', () => setTimeout(process.exit, 300, 3));
        Promise.reject(new Error('early'));
      });`,
      3,
    ],
    'a crash handler exits for an error in a listener of exit': [
      "process.on('uncaughtException', () => process.exit()); process.on('exit', () => assert.fail());",
      1,
    ],
    'a crash handler throws a late error on': [
      `process.on('uncaughtException', (error) => { throw error; });
      it('b', () => { setTimeout(() => assert.fail(), 300); });`,
      7,
    ],
  };
  for (const [what, [spec, expected]] of Object.entries(failing)) {
    it(`fails a green run and its report, and leaves its tests to --failed, if ${what}`, async () => {
      const project = withOwnModules(
        story('', `it('a', () => {}); ${spec}`, { 'red.js': "it('red', () => { throw 1; });" }),
      );
      await runTest(project, ['red.js']);
      const { code } = await runTest(project, ['test/a.js', '--report', 'report.xml']);
      expect([code, /<(error|failure)\b/.test(project.read('report.xml'))]).to.deep.equal([expected, true]);
      const { stdout } = await runTest(project, ['--failed', '--list', 'test/a.js', 'red.js']);
      expect(stdout).to.include('test/a.js');
    });
  }

  it('says why a run fails that has passed, also on workers', async () => {
    const project = withOwnModules(story('', failing['a timer exits with a code']![0]));
    for (const args of [[], ['--workers', '1']]) {
      const { stderr, code } = await runTest(project, args);
      expect(stderr).to.include('after the run had ended, the process was told to exit with 3.');
      expect(code).not.to.equal(0);
    }
  });
});
