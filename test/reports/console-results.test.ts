import { expect } from 'chai';
import { withoutOwnDiff } from '../../steps/failures/own-diff';
import { lines, story } from '../support/project';

const PARALLEL = ['--parallel', '--jobs', '2'];

describe('failures on the console', () => {
  const project = () =>
    story(
      "milk: () => assert.deepStrictEqual(['Mlik'], ['Milk']), no: () => false, '{int} of {word}': (count) => count < 2,",
      `describe('Diffs', () => {
        it('plain', () => assert.deepStrictEqual(['Mlik'], ['Milk']));
        it('maps', () => assert.deepStrictEqual(new Map([[1, 'Mlik']]), new Map([[1, 'Milk']])));
        thus('milk');
        describe('across', () => { thus('milk', across([1])); });
        describe('across two', () => { thus('milk', across([1, 2])); });
        it('cause', () => step('milk').catch((cause) => { throw new Error('wrapped', { cause }); }));
        it('twice', (done) => { done(new Error('first')); done(new Error('second')); });
      });`,
      {
        'test/b.feature': `Feature: Shop
          @soft
          Scenario: Soft
            Then milk
            And no
          Rule: Stock
            Scenario Outline: Order
              Then <count> of <password>
              Examples:
                | count | password | note |
                | 1     | x        |      |
                | 2     | y        | a\\nb |
              @skip
              Examples:
                | count | password |
                | 3     | z        |
            Scenario Outline: Order <count>
              Then <count> of tea
              Examples:
                | count |
                | 0     |`,
      },
    );

  for (const mode of [[], PARALLEL]) {
    it(`have one diff each, titles on one line, and the values of rows ${mode.join(' ')}`, async () => {
      const { stdout, stderr } = await project().mocha(['test/a.js', 'test/b.feature', ...mode]);
      const [results, list] = stdout.split(/^ {2}\d+ failing$/m);
      const failures = Object.fromEntries(
        [...list.matchAll(/^ {2}\d+\) (.*):\n([^]*?)(?=^ {2}\d+[ )])/gm)].map(([, title, text]) => [
          title,
          text,
        ]),
      );
      const diffsIn = (title) =>
        failures[title].match(/\+ (expected - actual|actual - expected)/g).map((each) => each.slice(2, 5));
      expect(diffsIn('Diffs › plain')).to.deep.equal(['exp']);
      expect(diffsIn('Diffs › Then milk')).to.deep.equal(['exp']);
      expect(failures['Diffs › Then milk']).to.include('"Mlik"').and.include('In step: Then milk');
      expect(diffsIn('Diffs › across › Then milk')).to.deep.equal(['exp']);
      expect(diffsIn('Diffs › across two › Then milk')).to.have.length(2);
      expect(diffsIn('Diffs › cause')).to.have.length(1);
      expect(diffsIn('Shop › Soft')).to.have.length(1);
      // Mocha would show two empty objects.
      expect(diffsIn('Diffs › maps')).to.deep.equal(['exp']);
      expect(failures['Diffs › maps']).to.include('Mlik');
      expect(list).to.match(/twice:\s+Error: first[^]*twice:\s+(Error: )?done\(\) called multiple times/);

      expect(failures).to.have.property('Shop › Stock › Order #2 (count: 2, password: ***, note: a b)');
      expect(lines(results.replace(/\d+\) /g, ''))).to.include.members([
        "✔ Order #1 (count: 1, password: ***, note: '')",
        'Order #2 (count: 2, password: ***, note: a b)',
        '- Order #3 (count: 3, password: ***)',
        '✔ Order 0',
      ]);
      expect(stderr).not.to.include('MaxListeners');
    });
  }

  it("leave Mocha's titles and the messages of errors as they are for other reporters", async () => {
    const { titles, errors } = await project().json(['test/a.js', 'test/b.feature']);
    expect(titles).to.include('Shop Stock Order #2');
    expect(errors[0].message).to.include('+ actual - expected');
  });

  it("keep Node's diff under --no-diff", async () => {
    const { stdout } = await project().mocha(['--no-diff', '--grep', 'plain']);
    expect(stdout).to.include('+ actual - expected').and.not.include('+ expected');
  });

  it("know Node's diff in each of its forms", () => {
    const headings = [
      '+ actual - expected',
      '+ actual - expected ... Lines skipped',
      '\u001b[32m+ actual\u001b[39m \u001b[31m- expected\u001b[39m',
      '\u001b[32mactual\u001b[39m \u001b[31mexpected\u001b[39m',
    ];
    for (const heading of headings) {
      expect(withoutOwnDiff(`Not equal:\n${heading}\n\n+ 1\n- 2`)).to.equal('Not equal:');
    }
    const prose = 'Two lines:\nactual expected values differ\nhere';
    expect(withoutOwnDiff(prose)).to.equal(prose);
  });
});

describe('a test that passes on a retry', () => {
  const project = () =>
    story(
      "shaky: () => assert.ok(current.attempt > 1, 'socket hang up'),",
      "describe('A', function () { this.retries(2); it('steady', () => {}); it('late', () => assert.ok(current.attempt > 2, `no ${current.attempt}`)); });",
      { 'test/b.feature': 'Feature: B\n@retries:1\nScenario: shaky\nGiven shaky' },
    );

  for (const mode of [[], PARALLEL]) {
    it(`is flaky on its line and in the summary ${mode.join(' ')}`, async () => {
      const { stdout, code } = await project().mocha(['test/*', ...mode]);
      expect(lines(stdout)).to.include.members([
        '✔ steady',
        '✔ late (flaky: passed on attempt 3)',
        'attempt 1 failed: no 1',
        'attempt 2 failed: no 2',
        '✔ shaky (flaky: passed on attempt 2)',
      ]);
      expect([lines(stdout).slice(-2), code]).to.deep.equal([['3 passing', '2 flaky'], 0]);
    });

    it(`fails the run under forbidFlaky, with any reporter ${mode.join(' ')}`, async () => {
      const env = { FREDASTAIRE_FORBID_FLAKY: '1' };
      const { counts, stderr, code } = await project().json(['test/*', ...mode], { env });
      expect([counts, code]).to.deep.equal([[3, 0, 0], 1]);
      expect(lines(stderr)).to.have.members([
        'Error: 2 tests are flaky, and FREDASTAIRE_FORBID_FLAKY forbids that. Passed only on a retry:',
        'A › late',
        'B › shaky',
      ]);
    });
  }

  it('is forbidden by a flag or by package.json, which let a steady run pass', async () => {
    const flagged = await project().cli([
      'test',
      '-r',
      'steps.js',
      '--forbid-flaky',
      '--report',
      'r.xml',
      '-g',
      'late',
    ]);
    expect([flagged.stderr.includes('1 test is flaky'), flagged.code]).to.deep.equal([true, 1]);
    const strict = project().write({ 'package.json': '{ "fredastaire": { "forbidFlaky": true } }' });
    expect([(await strict.mocha()).code, (await strict.mocha(['-g', 'steady'])).code]).to.deep.equal([1, 0]);
  });

  it("cannot slip through because forbidFlaky was given to Mocha's own command", async () => {
    const { stderr, code } = await project().mocha(['--forbid-flaky']);
    expect([stderr.includes('FREDASTAIRE_FORBID_FLAKY=1'), code]).to.deep.equal([true, 1]);
  });
});

describe('the end of a run', () => {
  it('has the path of each report', async () => {
    const project = story('', "it('a', () => {});");
    const { stdout } = await project.cli(['test', '--report', 'out/r.xml', '--report', 'r.ndjson']);
    expect(lines(stdout).slice(-3)).to.deep.equal(['1 passing', 'Report: out/r.xml', 'Report: r.ndjson']);
  });

  it('has the three slowest tests, after more than ten seconds', async () => {
    const project = story(
      '',
      "describe('A', () => { for (const ms of [5, 9000, 70, 1250, 30]) it(`t${ms}`, () => assert(ms !== 1250)); });",
      {
        // It sets the times, which a real run would take too long to give.
        'reporter.js': `module.exports = class extends require('fredastaire/reporter') {
        constructor(runner, options) {
          for (const event of ['pass', 'fail']) runner.on(event, (test) => (test.duration = Number(test.title.slice(1))));
          runner.on('end', () => (runner.stats.duration = Number(process.env.TIME)));
          super(runner, options);
        }
      };`,
      },
    );
    const run = async (TIME) => (await project.mocha(['-R', './reporter.js'], { env: { TIME } })).stdout;
    expect(await run('10000'))
      .to.include('4 passing (10s)')
      .and.not.include('Slowest');
    expect(lines(await run('10001')).slice(-5)).to.deep.equal([
      'Slowest tests:',
      '9.0s  A › t9000',
      '1.3s  A › t1250',
      '70ms  A › t70',
      '4 passing, 1 failing',
    ]);
  });
});
