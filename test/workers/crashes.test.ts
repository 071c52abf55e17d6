import { expect } from 'chai';
import { allTests } from '../../src/record/walk';
import { readHtml } from '../../src/reports/read-html';
import { COMMAND } from '../cli/support';
import { describeOnPosix, itOnPosix } from '../support/posix';
import { host, lines } from '../support/project';
import { feature, PoolProject } from './support';

describe('a worker that dies', () => {
  itOnPosix('fails the running test with its step, and another takes over', async () => {
    const pool = new PoolProject({
      'test/a.feature': feature(
        'it starts a program; it is killed',
        'it exits',
        '@retries:1 it is killed once',
        'note last',
      ),
      'test/b.js':
        "describe('B', () => { it('kept', () => assert.fail('boom')); thus('it is killed'); it('rest', () => {}); });",
    });
    const { stdout, code } = await pool.run(1, '--report', 'r.html');
    expect(stdout).to.include(
      'Worker 0 was killed by SIGKILL, in the step "* it is killed" (test/a.feature:5)',
    );
    expect(stdout)
      .to.include('Worker 0 exited with code 0, in the step "* it exits"')
      .and.include('last words');
    expect([lines(stdout).at(-2), code, pool.workersAt('last')]).to.deep.equal([
      '2 passing, 1 flaky, 1 not run, 4 failing',
      4,
      '0',
    ]);
    const recorded = allTests(readHtml(`${pool.project.dir}/r.html`).root).map(
      ({ test }) => `${test.status} ${test.attempts.length}`,
    );
    expect(recorded).to.deep.equal([
      'failed 1',
      'failed 1',
      'passed 2',
      'passed 1',
      'failed 1',
      'failed 1',
      'notRun 0',
    ]);
    await pool.expectNoProcessLeft();
    expect((await pool.run(1, '--failed', '--list')).stdout.match(/\w+$/gm)).to.deep.equal([
      's0',
      's1',
      'kept',
      'killed',
      'rest',
    ]);
  });

  itOnPosix('keeps its failure when the retry skips, and its steps in the report', async () => {
    const pool = new PoolProject({
      'more.js': "addSteps({ 'it is up'() { if (current.attempt > 1) this.skip(); } });",
      'test/a.feature': feature('@retries:1 it is up; it is killed; note never'),
    });
    const { stdout, code } = await pool.run(1, '-r', 'more.js', '--report', 'r.html');
    expect([code, stdout.includes('was killed by SIGKILL')]).to.deep.equal([1, true]);
    const [{ test }] = allTests(readHtml(`${pool.project.dir}/r.html`).root);
    expect([test.status, ...test.attempts[0].steps.map(({ status }) => status)]).to.deep.equal([
      'failed',
      'passed',
      'failed',
      'skipped',
    ]);
  });

  it('fails the hook that it was in, and keeps the result of the test before', async () => {
    const pool = new PoolProject({
      'test/a.js': `const die = () => process.kill(process.pid, 'SIGKILL');
        describe('A @parallel', () => { given('it is killed'); it('a', () => {}); it('b', () => {}); });
        describe('B @parallel', () => { afterEach(die); it('c', () => assert.fail('boom')); it('d', () => {}); });
        describe('C @parallel', () => { after(die); it('e', () => {}); });
        describe('D @parallel', () => { it('f', () => {}); });`,
    });
    const { stdout, code } = await pool.run(1, '--report', 'r.html');
    expect([lines(stdout).at(-2), code], stdout).to.deep.equal(['3 passing, 2 not run, 5 failing', 5]);
    expect(stdout).to.include('in an afterEach hook').and.include('in an after hook');
    const failed = allTests(readHtml(`${pool.project.dir}/r.html`).root).filter(
      ({ test }) => test.status === 'failed',
    );
    expect(
      failed.map(({ test }) => test.attempts[0].errors[0].message.split(',')[0].slice(-7)),
    ).to.have.members(['boom', ...Array(4).fill('SIGKILL')]);
  });

  it('in a setup step makes a test flaky in a merge, once a rerun has run all that it held up', async () => {
    const pool = new PoolProject({
      'test/a.js': `describe('A', () => {
        given(require('fs').existsSync('mended') ? 'note up' : 'it is killed');
        it('a', () => {}); it('b', () => {});
      });`,
    });
    const merge = async (...reruns: string[]) => {
      const reports = ['--report', 'all.html', '--report', 'all.ndjson'];
      const { code } = await pool.project.cli(['merge', 'first.html', ...reruns, ...reports]);
      const tests = allTests(readHtml(`${pool.project.dir}/all.html`).root);
      return [code, ...tests.map(({ test }) => `${test.kind} ${test.status} ${test.attempts.length}`).sort()];
    };
    await pool.run(1, '--report', 'first.html');
    pool.project.write({ mended: '' });
    await pool.run(1, '--failed', '--grep', 'A a', '--report', 'part.html');
    expect(await merge('part.html')).to.include.members([1, 'before failed 1']);

    await pool.run(1, '--failed', '--report', 'rest.html');
    expect(await merge('part.html', 'rest.html')).to.deep.equal([0, 'test passed 1', 'test passed 2']);
  });

  it('in an endless loop is ended, while code that blocks within its timeout is not', async () => {
    const pool = new PoolProject({
      'test/a.feature': feature('it starts a program; it loops'),
      'test/b.js': `it('blocks', function () { this.timeout(0); const fs = require('node:fs');
        while (!fs.readFileSync('log.txt', 'utf8').includes('looping'));
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000); });`,
    });
    const { stdout, code } = await pool.run(2, '--timeout', '500');
    expect(stdout).to.include(
      'did not respond after the timeout (an endless loop?), in the step "* it loops"',
    );
    expect([lines(stdout).at(-1), code]).to.deep.equal(['1 passing, 1 failing', 1]);
    await pool.expectNoProcessLeft();
  });

  it('while it loads is started again, and ends the run if it keeps dying', async () => {
    const pool = new PoolProject({
      'test/a.js': `const tries = require('node:fs').readFileSync('log.txt', 'utf8').split('\\n').length;
        if (process.env.FREDASTAIRE_WORKER && tries <= Number(process.argv.at(-1).slice(-1))) { note('try'); log('cannot load'); process.exit(1); }
        it('a', () => log('ran a'));`,
    });
    const once = await pool.run(1, '--retries=1');
    expect([once.ran, once.code, once.stderr.includes('Another is started')], once.out).to.deep.equal([
      'a',
      0,
      true,
    ]);
    const { ran, out, code } = await pool.run(1, '--retries=9');
    expect([ran, code, pool.log.length]).to.deep.equal(['', 1, 3]);
    expect(out).to.include('cannot load').and.include('while it was loading the files, 3 times in a row');
  });

  it('of an error just after loading fails the run, and does not keep it waiting', async () => {
    const pool = new PoolProject({
      'test/a.js': `if (process.env.FREDASTAIRE_WORKER) require('node:fs').createReadStream('missing.csv');
        it('waits', () => sleep(500));`,
    });
    const { code, stdout, stderr } = await pool.run(1);
    expect(stdout + stderr).to.include('missing.csv');
    expect(code).to.be.above(0);
    await pool.expectNoProcessLeft();
  });

  it('after its last test fails the run, unless a root hook ends it on purpose', async () => {
    const pool = new PoolProject({
      'late.js':
        "it('a', () => void setTimeout(() => Promise.reject(new assert.AssertionError({ message: 'late' })), 300));",
      'quits.js': "it('a', () => {}); after(() => process.exit(0));",
    });
    const { out, code } = await pool.run(1, 'late.js');
    expect([code, out.includes('late'), out.includes('after its last test')]).to.deep.equal([1, true, true]);
    expect((await pool.run(1, 'quits.js', '--exit')).code).to.equal(0);
  });
});

describeOnPosix('a signal to the main process', () => {
  const waiting = () =>
    new PoolProject({ 'test/a.feature': feature('it waits', 'it starts a program; it waits', 'say never') });

  for (const [signal, exitCode] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const) {
    it(`${signal} has each worker clean up, and writes the report`, async () => {
      const pool = waiting();
      const { child, until, ended } = pool.start(2, '--report', 'r.xml');
      await until('waiting');
      await pool.noted('waiting', 2);
      child.kill(signal);
      await until('1 not run, 2 failing');
      expect([await ended, pool.workersAt('cleaned')]).to.deep.equal([exitCode, '01']);
      expect(pool.project.read('r.xml')).to.include(`interrupted by ${signal}`);
      await pool.expectNoProcessLeft();
    });
  }

  it('SIGKILL before a worker has started leaves no worker that runs the tests itself', async () => {
    const pool = new PoolProject({
      'test/a.feature': feature('note ran'),
      // It holds the worker back until the main process is gone, and ends the shell that would kill the worker.
      'early.cjs': `if (process.env.FREDASTAIRE_MAIN_PROCESS === String(process.ppid) && !require('fs').existsSync('held')) {
          require('fs').writeFileSync('held', '');
          const main = process.ppid;
          while (require('child_process').spawnSync('pkill', ['-KILL', '-P', String(main), '-x', 'sh']).status === 1);
          process.kill(main, 'SIGKILL');
          while (process.ppid === main);
          process.on('exit', () => require('fs').appendFileSync('log.txt', '0 orphan ended\\n'));
        }`,
    });
    pool.project.start(host.node, [
      '-r',
      './early.cjs',
      COMMAND,
      'test',
      '--workers',
      '1',
      '--report',
      'r.xml',
    ]);
    await pool.noted('orphan ended');
    expect(pool.log).to.deep.equal(['0 orphan ended']);
    expect(pool.project.read('r.xml')).to.include('errors="1"');
  });

  it('SIGKILL leaves no worker behind, even one in an endless loop', async () => {
    const pool = new PoolProject({ 'test/a.feature': feature('it waits', 'it starts a program; it loops') });
    const { child } = pool.start(2);
    await Promise.all([pool.noted('waiting'), pool.noted('looping')]);
    child.kill('SIGKILL');
    await pool.expectNoProcessLeft();
  });
});

describe('a worker that cannot go on', () => {
  it('says that it ran out of memory', async () => {
    const pool = new PoolProject({
      'test/a.js': "it('hoards', () => { for (const all = []; ; ) all.push(new Array(1e6).fill(0.5)); });",
    });
    const { stdout, code } = await pool.run(1, '--max-old-space-size=64');
    expect([code, stdout.includes('Worker 0 ran out of memory, in the test.')], stdout).to.deep.equal([
      1,
      true,
    ]);
  });
});
