import { setTimeout as sleep } from 'node:timers/promises';
import path from 'node:path';
import { expect } from 'chai';
import { describeOnPosix } from '../support/posix';
import { host, lines, Project, script, story } from '../support/project';

const STEPS = `
  'a lock on {word}': (name) => { cleanup(async () => { await sleep(20); log('unlocked ' + name); }); },
  'a lock that sticks': () => { cleanup(() => { log('STUCK'); return sleep(60000); }); },
  'a long wait': () => { log('READY'); return sleep(60000); },
  'a wait that heeds the signal': () => new Promise((go, fail) => {
    const timer = setTimeout(go, 60000);
    current.signal.onabort = () => sleep(50).then(() => { log('stopped'); clearTimeout(timer); fail(new Error('cut off')); });
    log('READY');
  }),
  'an endless loop': () => { require('node:fs').writeSync(1, 'READY\\n'); for (;;); },`;

const suite = (name: string, wait = 'a long wait') => `
  describe('${name}', () => {
    given('a lock on ${name}').and('${wait}');
    after(() => log('after ${name}'));
    it('never', () => log('ran'));
  });
  describe('later', () => { before(() => log('ran')); it('never', () => log('ran')); });`;

/** Starts a process group, as a shell does, so that a signal can go to all of it, as Ctrl-C does. */
function startGroup(project: Project, args: string[]) {
  const child = project.start(host.node, args, { detached: true });
  let out = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (out += text));
  child.stdin.end();
  groups.push(child.pid);
  // The streams close only when every process of the group has let go of them.
  const ended = new Promise<{ code; signal; out }>((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal, out })),
  );
  return {
    ended,
    async says(word: string, times = 1) {
      while (out.split(word).length <= times) {
        if (child.exitCode !== null) throw new Error(`It ended without saying ${word}:\n${out}`);
        await sleep(10);
      }
    },
    signalAll: (signal) => process.kill(-child.pid, signal),
    signalFirst: (signal) => process.kill(child.pid, signal),
  };
}

const groups: number[] = [];
const mochaOn = (project: Project, flags: string[] = []) =>
  startGroup(project, project.mochaArgs(['-t', '0', ...flags]));
const PARALLEL = ['--parallel', '--jobs', '2'];
const NODE_OPTION = ['--node-option', 'no-warnings'];

describeOnPosix('a signal', () => {
  afterEach(() => {
    for (const pid of groups.splice(0)) {
      try {
        process.kill(-pid, 'SIGKILL');
      } catch {
        // It has ended, as it should.
      }
    }
  });

  for (const [signal, flags, code] of [
    ['SIGINT', [], 130],
    ['SIGTERM', ['--retries', '2'], 143],
    ['SIGINT', NODE_OPTION, 130],
    ['SIGHUP', [], 129],
  ] as const) {
    it(`${signal} stops a run, names its step and cleans up ${flags[0] ?? ''}`, async () => {
      const run = mochaOn(story(STEPS, suite('a')), [...flags]);
      await run.says('READY');
      run.signalAll(signal);
      const result = await run.ended;
      expect(result.out).to.include(`${signal}, in the step "And a long wait" (test/a.js:2) of "a"`);
      expect(lines(result.out))
        .to.include.members(['after a', 'unlocked a', '1 failing'])
        .and.not.include('ran');
      expect(result.code).to.equal(code);
    });
  }

  it("stops the run when Mocha's first process alone is killed", async () => {
    const run = mochaOn(story(STEPS, suite('a')), NODE_OPTION);
    await run.says('READY');
    run.signalFirst('SIGTERM');
    const { out, signal } = await run.ended;
    expect(lines(out)).to.include.members(['unlocked a', '1 failing']).and.not.include('ran');
    expect(signal).to.equal('SIGTERM');
  });

  for (const [signal, send, flags, code] of [
    ['SIGINT', 'signalAll', [], 130],
    ['SIGTERM', 'signalFirst', [], 143],
    ['SIGINT', 'signalAll', NODE_OPTION, 130],
  ] as const) {
    it(`${signal} has each worker clean up, and starts no more files: ${send} ${flags[0] ?? ''}`, async () => {
      const files = {
        'test/b.js': script(suite('b')),
        'test/c.js': script("it('never', () => log('ran'));"),
      };
      const run = mochaOn(story(STEPS, suite('a'), files), [...PARALLEL, ...flags]);
      await run.says('READY', 2);
      run[send](signal);
      const result = await run.ended;
      expect(lines(result.out))
        .to.include.members(['unlocked a', 'unlocked b', '2 failing'])
        .and.not.include('ran');
      expect(result.code).to.equal(code);
    });
  }

  it('still prints the results of --parallel if it comes while the workers end', async () => {
    const spec = `it('a', () => process.on('exit', () => {
      process.kill(process.ppid, 'SIGTERM');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
    }));`;
    const { out, code } = await mochaOn(story('', spec), PARALLEL).ended;
    expect([lines(out).at(-1), code]).to.deep.equal(['1 passing', 143]);
  });

  it('fails a test that would be retried, and gives code that heeds it a moment', async () => {
    const spec =
      "it('a', async () => { await step('a lock on a'); await step('a wait that heeds the signal'); });";
    const run = mochaOn(story(STEPS, spec), ['--retries', '1']);
    await run.says('READY');
    run.signalAll('SIGINT');
    const { out, code } = await run.ended;
    expect(out).to.match(/stopped.*unlocked a.*1 failing.*INTERRUPTED.*Caused by: Error: cut off/s);
    expect(code).to.equal(130);
  });

  for (const flags of [[], PARALLEL]) {
    it(`ends the run at once when it comes again ${flags[0] ?? ''}`, async () => {
      const spec = "given('a lock that sticks').and('a long wait'); it('a', () => {});";
      const run = mochaOn(story(STEPS, spec), flags);
      await run.says('READY');
      run.signalAll('SIGINT');
      await run.says('STUCK');
      await sleep(1100);
      run.signalFirst('SIGINT');
      expect((await run.ended).code).to.equal(130);
    });
  }

  for (const flags of [[], NODE_OPTION, PARALLEL]) {
    it(`ends an endless loop once there is nothing to clean up, and never with 0 ${flags[0] ?? ''}`, async () => {
      const spec = `describe('A', () => { given('a lock on a'); it('a', () => {}); });
        describe('B', () => { before(() => sleep(50)); thus('an endless loop'); });`;
      const run = mochaOn(story(STEPS, spec), flags);
      await run.says('READY');
      run.signalAll('SIGINT');
      const { code, signal } = await run.ended;
      expect(signal ?? code).to.be.oneOf(['SIGINT', 'SIGTERM', 130]);
    });
  }

  it("cleans up under Mocha's --watch", async () => {
    const run = mochaOn(story(STEPS, suite('a')), ['--watch']);
    await run.says('READY');
    run.signalAll('SIGINT');
    const { out, code } = await run.ended;
    expect([out.includes('unlocked a'), code]).to.deep.equal([true, 130]);
  });

  it('has a script clean up, from the command and from a program', async () => {
    const project = story(STEPS, '', {
      'chore.txt': 'a lock on a\na wait that heeds the signal\na lock on b',
      'main.js': script(
        "require('./steps'); runScript('a lock on a\\na long wait').catch(() => log('ran'));",
      ),
    });
    const command = path.join(host.modules, 'fredastaire/dist/src/cli/main.js');
    for (const args of [[command, 'run', 'chore.txt', '-r', 'steps.js'], ['main.js']]) {
      const run = startGroup(project, args);
      await run.says('READY');
      run.signalAll('SIGTERM');
      const { out, code } = await run.ended;
      expect(out).to.match(/unlocked a.*interrupted by SIGTERM.*In step: a (long )?wait/s);
      expect([/unlocked b|ran\n/.test(out), code]).to.deep.equal([false, 143]);
    }
  });

  it("leaves the end to a program's own listener", async () => {
    const main = script(`require('./steps'); process.on('SIGTERM', () => {});
      runScript('a lock on a\\na long wait').catch((error) => { log(error.code); process.exit(3); });`);
    const run = startGroup(story(STEPS, '', { 'main.js': main }), ['main.js']);
    await run.says('READY');
    run.signalAll('SIGTERM');
    const { out, code } = await run.ended;
    expect([lines(out), code]).to.deep.equal([['READY', 'unlocked a', 'ERR_FREDASTAIRE_INTERRUPTED'], 3]);
  });

  const LISTENERS = {
    'SIGINT, which a test listens for': [
      'SIGINT',
      "it('a', () => { process.on('SIGINT', () => {}); log('READY'); return sleep(60000); });",
    ],
    'SIGTERM, which an application that a test has started listens for': [
      'SIGTERM',
      "before(() => { process.on('SIGTERM', () => {}); }); it('a', async () => { await step('an application'); await step('a long wait'); });",
    ],
  };
  for (const [name, [signal, spec]] of Object.entries(LISTENERS)) {
    it(`stops a run on ${name}`, async () => {
      const steps = `${STEPS} 'an application': () => { process.on('SIGTERM', () => {}); },`;
      const run = mochaOn(story(steps, `given('a lock on a'); ${spec} it('b', () => log('ran'));`));
      await run.says('READY');
      run.signalAll(signal);
      const { out, code } = await run.ended;
      expect(lines(out)).to.include.members(['unlocked a', '1 failing']).and.not.include('ran');
      expect(code).to.be.above(128);
    });
  }

  it('is heard again after a suite has removed every listener', async () => {
    const spec = `given('a lock on a');
      describe('A', () => { after(() => { process.removeAllListeners('SIGTERM'); }); it('a', () => {}); });
      describe('B', () => thus('a long wait'));`;
    const run = mochaOn(story(STEPS, spec));
    await run.says('READY');
    run.signalAll('SIGTERM');
    const { out, code } = await run.ended;
    expect([out.includes('unlocked a'), code]).to.deep.equal([true, 143]);
  });

  it('stops the run when a test sends it and nothing listens', async () => {
    const spec = "given('a lock on a'); it('a', () => { process.kill(process.pid); return sleep(60000); });";
    const { out, code } = await mochaOn(story(STEPS, spec)).ended;
    expect([out.includes('unlocked a'), code]).to.deep.equal([true, 143]);
  });

  it('is not one that a test merely emits', async () => {
    const spec =
      "given('a lock on a'); it('a', () => { process.emit('SIGINT'); process.emit('SIGTERM', 'SIGTERM'); }); it('b', () => {});";
    expect(await story(STEPS, spec).json()).to.deep.include({ counts: [2, 0, 0], code: 0 });
  });
});
