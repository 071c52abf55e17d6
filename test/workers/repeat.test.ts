import { expect } from 'chai';
import { allTests } from '../../src/record/walk';
import { LoggedProject } from '../fixtures/support';
import { ALL_FORMATS, readReports } from '../record/support';
import { lines } from '../support/project';

/** `turn(name)` counts the calls of all workers, from 1. */
const STEPS = `const fs = require('node:fs');
  globalThis.turn = (name) => { for (let at = 1; ; at++) try { fs.writeFileSync('turn-' + name + at, '', { flag: 'wx' }); note(name); return at; } catch {} };
  addSteps({ 'it {word} every {int}': (name, every) => assert.notEqual(turn(name) % every, 0) });`;
const count = (log: string[], line: string) => log.filter((each) => each === line).length;

for (const flags of [[], ['--workers', '3']]) {
  describe(`--repeat ${flags.join(' ')}`, () => {
    const run = (files: Record<string, string>, ...args: string[]) =>
      new LoggedProject(STEPS, files).run('--repeat', '6', ...flags, ...args);

    it('runs each unit that often, with its setup, and counts each test once', async () => {
      const spec =
        "describe('A', () => { given('it opens every 99'); after(() => note('closes')); it('a', () => note('a')); it.skip('b'); });";
      const { code, log, stdout } = await run({ 'test/a.js': spec });
      expect([code, ...['opens', 'a', 'closes'].map((line) => count(log, line))]).to.eql([0, 6, 6, 6]);
      expect(lines(stdout).slice(-2)).to.eql(['Each test was to run 6 times.', '1 passing, 1 pending']);
    });

    it('fails a test for any repeat that fails, and says how many did', async () => {
      const logged = new LoggedProject(STEPS, {
        'test/a.feature':
          'Feature: F\nScenario: shaky\n* it jams every 3\nScenario: sound\n* it works every 99',
      });
      const { code, stdout } = await logged.project.cli(['test', '--repeat', '6', ...flags], {
        env: ALL_FORMATS,
      });
      expect([code, ...lines(stdout).filter((line) => / of 6|, 1 failing/.test(line))]).to.eql([
        1,
        'It failed 2 of 6 repeats.',
        'failed 2 of 6  F › shaky',
        '1 passing, 1 failing',
      ]);
      const { record } = await readReports(logged.project, code);
      expect(
        allTests(record.root).map(({ test }) => [test.status, test.attempts.length, test.repeats]),
      ).to.eql([
        ['failed', 2, { count: 6, failed: 2 }],
        ['passed', 1, { count: 6, failed: 0 }],
      ]);
      expect((await logged.run('--failed')).log).to.eql(['jams']);
    });

    it('goes on after a step, a hook or a skip of one repeat', async () => {
      const files = {
        'test/a.js':
          "describe('A', () => { given('it jams every 3'); it('a', () => note('a')); describe('B', () => it('b', () => note('b'))); });",
        'test/c.js':
          "describe('C', () => { before(() => assert.notEqual(turn('hook'), 1)); it('c', () => note('c')); });",
        'test/d.js': "it('d', function () { if (turn('skip') === 1) this.skip(); note('d'); });",
      };
      const { code, log, stdout } = await run(files);
      expect([...'abcd'].map((line) => count(log, line))).to.eql([4, 4, 5, 5]);
      expect(lines(stdout))
        .to.include('failed 2 of 6  A › Given it jams every 3')
        .and.include('0 passing, 3 pending, 1 not run, 2 failing');
      expect(code).to.equal(2);
    });

    it('counts a crash as a failed repeat', async () => {
      const { stdout, log } = await run({
        'test/a.js': "it('a', () => turn('a') === 2 && process.kill(process.pid, 'SIGKILL'));",
      });
      expect([lines(stdout).includes('failed 1 of 6  a'), log.length]).to.eql([true, 6]);
    });
  });
}

describe('--repeat', () => {
  it('counts each project by itself', async () => {
    const files = {
      'test/a.js': "it('a', () => { note(current.project); assert.equal(current.project, 'x'); });",
    };
    const { stdout, log } = await new LoggedProject('', files, { projects: { x: {}, y: {} } }).run(
      '--repeat',
      '2',
    );
    expect([log.join(''), ...lines(stdout).slice(-2)]).to.eql([
      'xxyy',
      'failed 2 of 2  y › a',
      '1 passing, 1 failing',
    ]);
  });

  for (const [args, text] of [
    [['0'], 'from 1 to 10000'],
    [['2', '--parallel', '--jobs', '2'], "--repeat cannot be combined with Mocha's --parallel"],
  ] as const) {
    it(`refuses ${args.join(' ')}`, async () => {
      const { code, stderr } = await new LoggedProject('', { 'test/a.js': '' }).run('--repeat', ...args);
      expect([code, stderr.includes(text)], stderr).to.eql([2, true]);
    });
  }
});
