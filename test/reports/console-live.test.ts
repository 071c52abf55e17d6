import { stripVTControlCharacters } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { progressLines } from '../../src/reports/console/live/lines';
import { itOnPosix } from '../support/posix';
import { lines, story } from '../support/project';

describe('the text of the live lines', () => {
  const text = (running, columns = 80, rows = 24, counts = {}) =>
    progressLines(
      { done: 2, failed: 0, total: 9, running, ...counts },
      75_900,
      { columns, rows },
      (_, each) => each,
    ).map((line) => line.slice(2));
  const paying = { titles: ['The shop', 'Checkout', 'pays by card'], step: 'When I pay' };

  it('has the counts, the time, and each busy worker', () => {
    expect(text([paying, undefined, { titles: ['a\n\u001b[2Jb'] }], 80, 24, { failed: 1 })).to.deep.equal([
      '2/9 tests, 1 failing, 1m 15s',
      '[0] The shop › Checkout › pays by card › When I pay',
      '[2] a b',
    ]);
  });

  it('gives up the outer suites first in a narrow terminal', () => {
    expect([45, 35, 22].map((columns) => text([paying], columns)[1])).to.deep.equal([
      '… › Checkout › pays by card › When I pay',
      '… › pays by card › When I pay',
      'pays by… › When I …',
    ]);
  });

  it('fits any terminal', () => {
    const activity = fc.record({
      titles: fc.array(fc.string({ size: 'medium' })),
      step: fc.option(fc.string(), { nil: undefined }),
    });
    const property = fc.property(
      fc.array(activity, { maxLength: 40 }),
      fc.integer({ min: 20, max: 200 }),
      fc.integer({ min: 4, max: 60 }),
      (running, columns, rows) => {
        const shown = text(running, columns, rows);
        expect(shown.length).to.be.at.most(rows / 2);
        for (const line of shown.slice(1)) expect(line.length + 2).to.be.below(columns);
      },
    );
    fc.assert(property, { seed: 21 });
  });
});

/** What a terminal shows after some output. It knows only the codes that the live lines use. */
function render(output: string) {
  const rows = [''];
  let [row, column] = [0, 0];
  // eslint-disable-next-line no-control-regex
  for (const [token, count, code] of output.matchAll(/\u001b\[\??([\d;]*)([a-zA-Z])|[^]/g)) {
    if (code === 'A') row -= Number(count);
    else if (code === 'J') rows.splice(row, Infinity, rows[row].slice(0, column));
    else if (token === '\r') column = 0;
    else if (token === '\n') rows[++row] ??= '';
    else if (!code) rows[row] = rows[row].padEnd(column).slice(0, column) + token + rows[row].slice(++column);
    if (token === '\n') column = 0;
  }
  return lines(rows.join('\n'));
}

describe('the live lines', () => {
  // The real terminal is in console.system.ts. Here standard output claims to be one.
  const project = (spec: string) =>
    story(
      `look: () => { require('fs').writeSync(1, '\\u001b[0z'); },
      'a wait': async () => { await sleep(250); await step('look'); }`,
      spec,
      { 'terminal.js': 'process.stdout.isTTY = true; process.stdout.getWindowSize = () => [80, 24];' },
    );
  const env = { TERM: 'xterm', NO_COLOR: '1' };
  /** What the terminal showed at each `look` step, and at the end. */
  async function screensOf(spec: string, args = []) {
    const { stdout, code } = await project(spec).mocha(
      ['-r', './terminal.js', '--timeout', '0', '--slow', '100000', ...args],
      { env },
    );
    const parts = stdout.split('\u001b[0z');
    const screens = parts.map((_, at) =>
      render(parts.slice(0, at + 1).join('')).map((line) => line.replace(/, \d+s$/, '')),
    );
    return { screens, end: screens.at(-1), stdout, code };
  }

  it('show the running test and step, and leave nothing behind', async () => {
    const spec = `
      const children = require('node:child_process'), { spawn } = children;
      describe('A', () => {
        it('fails', () => assert.fail());
        thus('look');
        it('prints', async () => {
          log('one');
          process.stdout.write('tw');
          await sleep(250);
          process.stdout.write(Buffer.from('o\\n'));
          await sleep(250);
          process.stdout.cork(); log('three'); log('four'); process.stdout.uncork();
          await sleep(250);
          children.execSync('echo five && echo six', { stdio: 'inherit' });
          await sleep(250);
          await new Promise((go) => spawn('sleep 0.3 && echo seven && echo eight', { shell: true, stdio: [0, 1, 2] }).on('close', go));
        });
        describe('B', () => { given('a wait'); it('b', () => {}); });
      });`;
    const [live, plain] = await Promise.all([screensOf(spec), screensOf(spec, ['-O', 'progress=false'])]);
    expect(live.screens[0].slice(-2)).to.deep.equal(['1/4 tests, 1 failing', 'A › Then look']);
    expect(live.screens[1].slice(-2)).to.deep.equal(['3/4 tests, 1 failing', 'A › B › Given a wait']);
    expect(live.end).to.deep.equal(plain.end);
    expect(live.end.join(' ')).to.include('one two three four five six seven eight');
    expect(stripVTControlCharacters(plain.stdout)).not.to.include('/4 tests');
  });

  itOnPosix('make way for a blocking child that an ES module starts', async () => {
    const spec = `import { execFileSync, spawnSync } from 'node:child_process';
      it('a test with a long title', () => execFileSync('printf', ['1\\\\n2\\\\n3\\\\n'], { stdio: 'inherit' }));
      it('another with a long title', () => spawnSync('printf', ['4\\\\n5\\\\n6\\\\n'], { stdio: 'inherit' }));`;
    const { stdout } = await project('')
      .write({ 'test/b.mjs': spec })
      .mocha(['-r', './terminal.js'], { env });
    expect(stdout).to.include('/2 tests');
    expect(render(stdout).filter((line) => /^\d(?! passing)/.test(line))).to.deep.equal([...'123456']);
  });

  it('are unseen by a test that stubs write, and go on under fake timers', async () => {
    const { screens, code } = await screensOf(`
      const real = setTimeout, { write } = process.stdout;
      it('stubs', async () => {
        const seen = [];
        process.stdout.write = (text) => seen.push(text);
        globalThis.setTimeout = globalThis.setInterval = () => assert.fail('a faked timer was used');
        await new Promise((go) => real(go, 250));
        await step('look');
        log('mine');
        process.stdout.write = write;
        globalThis.setTimeout = real;
        assert.deepEqual(seen, ['mine\\n']);
      });`);
    expect([screens[0], code]).to.deep.equal([['0/1 tests', 'stubs › look'], 0]);
  });

  it('show what the workers are doing, where the run has workers', async () => {
    const { screens } = await screensOf(`
      const running = [{ titles: ['A', 'a'], step: 'Given x' }, { titles: ['B'] }];
      const emit = require('mocha').Runner.prototype.emit;
      require('mocha').Runner.prototype.emit = function (...args) {
        (this[Symbol.for('fredastaire.status')] ??= {}).progress = () => ({ done: 5, failed: 2, total: 8, running });
        return emit.apply(this, args);
      };
      thus('a wait');`);
    expect(screens[0]).to.deep.equal(['5/8 tests, 2 failing', '[0] A › a › Given x', '[1] B']);
  });

  itOnPosix('are erased when the process exits or is killed', async () => {
    for (const ending of ['process.exit(3)', "process.kill(process.pid, 'SIGKILL')"]) {
      const { screens } = await screensOf(`it('a', async () => { await step('a wait'); ${ending}; });`);
      expect(screens, ending).to.deep.equal([['0/1 tests', 'a › a wait'], []]);
    }
  });

  it('are not even loaded for a pipe', async () => {
    const spec = "it('a', () => log(Object.keys(require.cache).some((file) => /live.progress/.test(file))));";
    const { stdout } = await project(spec).mocha([], { env });
    expect([lines(stdout)[0], stdout.includes('\u001b')]).to.deep.equal(['false', false]);
    expect((await screensOf(spec)).end[0]).to.equal('true');
  });
});
