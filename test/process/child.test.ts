import { once } from 'node:events';
import fs from 'node:fs';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Child, exitCodeOf } from '../../src/process/child';
import { describeOnPosix } from '../support/posix';

const FOR_EVER = 'setInterval(() => {}, 1000);';

/** Code that starts a process with the same output, and prints its id. */
const startsAnother = (detached = false): string => `
  const another = require('child_process').spawn(process.execPath, ['-e', '${FOR_EVER}'], { stdio: 'inherit', detached: ${detached} });
  another.unref();
  console.log(String(another.pid));`;

const node = (code: string): Child => new Child(process.execPath, ['-e', code]);

async function firstLine(child: Child): Promise<string> {
  return String(await once(child.process.stdout, 'data')).trim();
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container, nobody may collect a process that has ended.
    return process.platform !== 'linux' || !/\) Z/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function expectToEnd(pid: number): Promise<void> {
  for (let tries = 0; tries < 200 && isRunning(pid); tries++) await sleep(50);
  expect(isRunning(pid)).to.equal(false);
}

describeOnPosix('a child process', () => {
  it('ends only when all its pipes have been read', async () => {
    const code = `require('fs').writeFileSync(3, 'x'.repeat(1e6)); process.exit(3)`;
    const child = new Child(process.execPath, ['-e', code], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    });
    let size = 0;
    (child.process.stdio[3] as Readable).on('data', (bytes) => (size += bytes.length));
    expect([exitCodeOf(await child.ended), size]).to.eql([3, 1e6]);
  });

  it('is killed with its tree', async () => {
    const child = node(startsAnother() + FOR_EVER);
    const pid = Number(await firstLine(child));
    child.kill();
    expect(exitCodeOf(await child.ended)).to.equal(137);
    await expectToEnd(pid);
  });

  it('leaves nothing of its tree when it exits', async () => {
    await expectToEnd(Number(await firstLine(node(startsAnother()))));
  });

  it('ends although a process outside its tree holds its output open', async () => {
    const child = node(startsAnother(true));
    const pid = Number(await firstLine(child));
    expect(exitCodeOf(await child.ended)).to.equal(0);
    process.kill(pid);
  });

  it('gives the command of a shell time to clean up', async () => {
    const code = `process.on('SIGTERM', () => setTimeout(() => (console.log('clean'), process.exit()), 800));`;
    const command = `"${process.execPath}" -e "${code} ${FOR_EVER} console.log('ready')"; true`;
    const child = new Child(command, [], { shell: true });
    await firstLine(child);
    const [last] = await Promise.all([firstLine(child), child.stop('SIGTERM', 20_000)]);
    expect(last).to.equal('clean');
  });

  it('is killed if it does not stop in time', async () => {
    const child = node(`process.on('SIGTERM', () => {}); ${FOR_EVER} console.log('ready')`);
    await firstLine(child);
    expect((await child.stop('SIGTERM', 100)).signal).to.equal('SIGKILL');
  });

  it('does not outlive a parent that is killed', async () => {
    const parent = node(`
      require('tsx/cjs');
      const { Child } = require(${JSON.stringify(require.resolve('../../src/process/child'))});
      console.log(String(new Child(process.execPath, ['-e', 'for (;;);']).process.pid));`);
    const pid = Number(await firstLine(parent));
    parent.kill();
    await expectToEnd(pid);
  });

  it('says why it could not be started', async () => {
    const exit = await new Child('./no-such-program', []).ended;
    expect(() => exitCodeOf(exit)).to.throw('ENOENT');
  });
});
