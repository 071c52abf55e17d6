import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { host, lines, story, type Project } from '../support/project';

// The live lines in a real terminal. A step waits for a file, so the test decides how long it takes.

describe('the live lines, in tmux', () => {
  let project: Project;
  const tmux = (...args: string[]) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', path.join(project.dir, 'tmux'), ...args], {
      encoding: 'utf8',
    });
  const screen = () => lines(tmux('capture-pane', '-p', '-J', '-S', '-'));

  async function until(isRight: (shown: string[]) => boolean) {
    for (let tries = 0; tries < 600 && !isRight(screen()); tries++) await sleep(100);
    const shown = screen();
    expect(isRight(shown), shown.join('\n')).to.equal(true);
    return shown;
  }
  const endsWith = (line: RegExp) => (shown: string[]) => line.test(shown.at(-1) ?? '');
  const hasCounts = (line: string) => /\d\/\d tests/.test(line);

  function start(spec: string) {
    project = story(
      `'the file {word} 日本語日本語日本語日本語': async (name) => { while (!require('fs').existsSync(name)) await sleep(20); log('out', name); console.error('err', name); },
      'an endless loop': () => { for (;;); }`,
      spec,
    );
    tmux('new-session', '-d', '-x', '120', '-y', '12', '-c', project.dir, 'env PS1=ready: sh');
    tmux(
      'send-keys',
      `clear; ${[host.node, ...project.mochaArgs(['--timeout', '0', '--slow', '999999'])].join(' ')}`,
      'Enter',
    );
  }
  afterEach(() => tmux('kill-server'));

  const WAIT = '日本語日本語日本語日本語';

  it('follow a resize, stay out of what tests print, and are gone at the end', async () => {
    start(`describe('A shop with a long name', () => {
      it('fails', () => assert.fail());
      describe('Checkout', () => { given('the file one ${WAIT}').and('the file two ${WAIT}'); it('pays', () => {}); });
    });`);
    const wide = await until(endsWith(/^A shop with a long name › Checkout › Given the file one 日/));
    expect(wide.at(-2)).to.match(/^1\/2 tests, 1 failing, \d+s$/);

    tmux('resize-window', '-x', '32', '-y', '8');
    await until(endsWith(/^Checkout › Given/));
    project.write({ one: '' });
    expect((await until(endsWith(/^Checkout › And/))).filter(hasCounts)).to.have.length(1);

    tmux('resize-window', '-x', '120', '-y', '30');
    project.write({ two: '' });
    const end = await until(endsWith(/^ready:$/));
    expect(end.slice(end.indexOf('A shop with a long name'), end.indexOf('1 passing'))).to.deep.equal([
      'A shop with a long name',
      '1) fails',
      'Checkout',
      'out one',
      'err one',
      `Given the file one ${WAIT}`,
      'out two',
      'err two',
      `And the file two ${WAIT}`,
      '✔ pays',
    ]);
  });

  it('name a step that blocks, let Ctrl-C end it, and are gone after that', async () => {
    start("describe('A', () => { given('an endless loop'); it('a', () => {}); });");
    await until(endsWith(/^A › Given an endless loop$/));
    tmux('send-keys', 'C-c');
    await until((shown) => endsWith(/ready:$/)(shown) && !shown.some(hasCounts));
  });
});
