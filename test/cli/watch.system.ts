import fs from 'node:fs';
import { expect } from 'chai';
import { host, story } from '../support/project';
import { COMMAND, follow, PARALLEL, withOwnModules } from './support';

// util-linux's `script` gives the command a terminal.

const STEPS = `act: async () => {
  const how = require('fs').readFileSync('how.js', 'utf8');
  if (how === 'pass' || how === 'fail') return how === 'pass';
  cleanup(async () => { process.stdout.write('cleaned\\n'); await sleep(100); require('fs').writeFileSync('cleaned', ''); });
  require('child_process').spawn('sleep', ['100']);
  log('waiting');
  if (how === 'loop') for (;;);
  await sleep(100_000);
}`;

/** The processes that are at work in a folder. */
function processesIn(folder: string) {
  return fs.readdirSync('/proc').filter((pid) => {
    try {
      return /^\d+$/.test(pid) && fs.readlinkSync(`/proc/${pid}/cwd`) === folder;
    } catch {
      return false;
    }
  });
}

describe('fredastaire test --watch, in a terminal', () => {
  let child;
  afterEach(() => child.kill('SIGKILL'));

  function watch(how: string, ...args: string[]) {
    const project = withOwnModules(story(STEPS, "thus('act'); it('other', () => {});", { 'how.js': how }));
    const command = `"${host.node}" "${COMMAND}" test --watch --no-color --timeout 0 -r steps.js ${args.join(' ')}`;
    const line = `${command}; echo "code $?."; stty -a`;
    child = project.start('script', ['--quiet', '--flush', '--command', line, '/dev/null'], {
      env: { NO_COLOR: '1', TERM: 'xterm' },
    });
    const { until, ended } = follow(child);
    const leavesNothing = async () => {
      await ended;
      for (let tries = 0; tries < 200 && processesIn(project.dir).length > 0; tries++) {
        await new Promise((go) => setTimeout(go, 50));
      }
      expect(processesIn(project.dir)).to.deep.equal([]);
    };
    return { project, until, leavesNothing, run: () => until('q to quit.') };
  }

  for (const mode of [[], [...PARALLEL, '--node-option', 'expose-gc']]) {
    it(`takes single keys, and gives the terminal back ${mode[0] ?? ''}`, async () => {
      const { project, until, run, leavesNothing } = watch('fail', ...mode);
      expect(await run()).to.include('1 passing, 1 failing');
      child.stdin.write('f');
      expect(await run()).to.include('0 passing, 1 failing');
      project.write({ 'how.js': 'pass' });
      expect(await run()).to.include('1 passing');
      child.stdin.write('a');
      expect(await run()).to.include('2 passing');
      project.write({ 'how.js': 'wait' });
      await until('waiting');
      child.stdin.write('q');
      expect(await until('code 130.')).to.include('cleaned');
      await until(' icanon');
      await leavesNothing();
    });
  }

  it('ends an endless loop on a second Ctrl-C', async () => {
    const { until, leavesNothing } = watch('loop');
    await until('waiting');
    child.stdin.write('\u0003');
    await until('Ctrl-C ends it at once.');
    child.stdin.write('\u0003');
    expect(await until('code 130.')).to.include('was killed');
    await leavesNothing();
  });

  for (const flag of ['--watch', '--no-watch']) {
    it(`cleans up and ends when its terminal closes, with ${flag}`, async () => {
      const { project, until, leavesNothing } = watch('wait', flag);
      await until('waiting');
      child.kill('SIGKILL');
      await leavesNothing();
      expect(project.has('cleaned')).to.equal(true);
    });
  }

  it('clears the screen, and filters by the name that is typed', async () => {
    const { until, run } = watch('fail');
    await run();
    child.stdin.write('pOTH');
    await until('Filter by name (Esc cancels): OTH');
    child.stdin.write('\r');
    expect(await run())
      .to.include('\u001b[2J')
      .and.include('1 passing')
      .and.not.include('failing');
    child.stdin.write('q');
    await until('code 0.');
  });
});
