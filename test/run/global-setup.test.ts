import { expect } from 'chai';
import { COMMAND, follow, withOwnModules } from '../cli/support';
import { itOnPosix } from '../support/posix';
import { host, Project, script } from '../support/project';

/** The log is outside what `--watch` follows. The server keeps the process alive until the teardown has run. */
const NOTE = `const note = (line) => require('node:fs').appendFileSync('node_modules/log.txt', line + '\\n');`;
const globalFixture = (setup: string) => `${NOTE}
  let server;
  exports.mochaGlobalSetup = async () => {
    server = require('node:net').createServer().listen(0, '127.0.0.1');
    note('setup');
    ${setup}
  };
  exports.mochaGlobalTeardown = async () => { await sleep(20); note('teardown'); server.close(); };`;

const PASSES = "it('a', () => note('test'));";
const WAIT = "log('WAITING'); await new Promise((go) => setTimeout(go, 50000).unref());";
// It has no cleanup, hook or report, which would be other reasons to listen for signals.
const WAITS = "it('a', async () => { note('test'); log('WAITING'); await sleep(50000); });";
const CLEANUPS = `
  cleanup(() => note('first cleanup'));
  await sleep(1);
  cleanup(async () => { await sleep(20); note('second cleanup'); });`;

for (const [mode, flags] of Object.entries({ serially: [], 'on workers': ['--workers', '2'] })) {
  describe(`a global setup, ${mode}`, () => {
    let stop = () => {};
    afterEach(() => stop());

    function start(setup: string, spec: string, ...args: string[]) {
      const project = withOwnModules(
        new Project({ 'global.js': script(globalFixture(setup)), 'test/a.js': script(NOTE + spec) }),
      ).write({ 'node_modules/log.txt': '' });
      const command = [COMMAND, 'test', '--require', './global.js', '--timeout', '0', ...flags, ...args];
      const child = project.start(host.node, command, { detached: true });
      const { until, ended } = follow(child);
      let out = '';
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (out += text));
      // Ctrl-C goes to the whole group of processes.
      const signal = (name: string) => process.kill(-child.pid, name);
      stop = () => child.exitCode === null && child.signalCode === null && signal('SIGKILL');

      async function end() {
        let timer: NodeJS.Timeout;
        const stuck = new Promise((resolve) => (timer = setTimeout(resolve, 20_000, 'it never exits')));
        const code = await Promise.race([ended, stuck]);
        clearTimeout(timer);
        return { code, out, log: project.read('node_modules/log.txt').split('\n').filter(Boolean) };
      }
      return { project, child, until, signal, end };
    }

    const withoutTeardown = (log: string[]) => log.filter((line) => line !== 'teardown');

    describe('has its teardown run', () => {
      itOnPosix('after SIGINT in a test', async () => {
        const { until, signal, end } = start('', WAITS);
        await until('WAITING');
        signal('SIGINT');
        const { code, log, out } = await end();
        expect({ code, log }, out).to.deep.equal({ code: 130, log: ['setup', 'test', 'teardown'] });
      });

      itOnPosix('when --watch starts again in a test', async () => {
        const { project, child, until, end } = start('', WAITS, '--watch');
        await until('WAITING');
        project.write({ 'test/a.js': script(NOTE + PASSES) });
        await until('1 passing');
        await until('Watching for changes.');
        child.stdin.write('q');
        const { log, out } = await end();
        expect(log, out).to.deep.equal(['setup', 'test', 'teardown', 'setup', 'test', 'teardown']);
      });

      it('when it throws', async () => {
        const { code, log, out } = await start("throw new Error('no seed data');", PASSES).end();
        expect({ code, log }, out).to.deep.equal({ code: 1, log: ['setup', 'teardown'] });
        expect(out).to.include('no seed data');
      });

      itOnPosix('when it is interrupted', async () => {
        const { until, signal, end } = start(WAIT, PASSES);
        await until('WAITING');
        signal('SIGINT');
        const { code, log, out } = await end();
        expect({ code, log }, out).to.deep.equal({ code: 130, log: ['setup', 'teardown'] });
      });
    });

    describe('has its cleanups run', () => {
      it('after the last test, the last one first', async () => {
        const { code, log, out } = await start(CLEANUPS, `${PASSES} it('b', () => note('test'));`).end();
        expect(withoutTeardown(log), out).to.deep.equal([
          'setup',
          'test',
          'test',
          'second cleanup',
          'first cleanup',
        ]);
        expect(log).to.include('teardown');
        expect(code, out).to.equal(0);
      });

      itOnPosix('when it registers one a moment after SIGINT', async () => {
        const { until, signal, end } = start(`log('WAITING'); await sleep(700); ${CLEANUPS}`, PASSES);
        await until('WAITING');
        signal('SIGINT');
        const { code, log, out } = await end();
        expect({ code, log }, out).to.deep.equal({
          code: 130,
          log: ['setup', 'teardown', 'second cleanup', 'first cleanup'],
        });
      });

      it('when it then throws', async () => {
        const { code, log, out } = await start(`${CLEANUPS} throw new Error('no seed data');`, PASSES).end();
        expect(withoutTeardown(log), out).to.deep.equal(['setup', 'second cleanup', 'first cleanup']);
        expect(out).to.include('no seed data');
        expect(code, out).to.equal(1);
      });

      it('when one of them throws, which fails the run', async () => {
        const setup = `${CLEANUPS} cleanup(() => { throw new Error('cannot drop the database'); });`;
        const { code, log, out } = await start(setup, PASSES).end();
        expect(withoutTeardown(log), out).to.deep.equal(['setup', 'test', 'second cleanup', 'first cleanup']);
        expect(out).to.include('cannot drop the database');
        expect(code, out).to.equal(1);
      });
    });
  });
}
