// The parts of the page that need no browser.
import { expect } from 'chai';
import type { ErrorRecord } from '../../src/record/types';
import { verdictOf } from '../../src/record/verdict';
import { allTests } from '../../src/record/walk';
import { lanesOf } from '../../src/reports/page/lanes';
import { plainPage } from '../../src/reports/html';
import { gistOf } from '../../src/reports/words';
import { attempt, record, START, step, suite, test } from './records';

const failing = (error: Partial<ErrorRecord>) =>
  test('t', 'failed', { attempts: [attempt([], { name: 'Error', message: '', ...error })] });

describe('the line of a failure', () => {
  const unequal = (actual: string, expected: string) => ({
    message: 'Not equal:',
    diff: { actual, expected },
  });
  const cases: [Partial<ErrorRecord>, string][] = [
    [{ message: '\nno fuel\nmore' }, 'no fuel'],
    [{ name: 'TypeError' }, 'TypeError'],
    [{ message: '2 targets failed:\n\n  a\n  b' }, '2 targets failed: a b'],
    [
      { message: 'The step "x" returned false.\n  n: 2\n  world.fuel: 100' },
      'returned false with n: 2, world.fuel: 100',
    ],
    [{ message: 'The step "x" returned false.' }, 'The step "x" returned false.'],
    [unequal('{\n  a: 1\n}', '{\n  a: 2\n}'), 'Expected a: 2, but got a: 1'],
    [unequal('a', 'a\nb'), 'Expected b, which is missing'],
    [unequal('a\nb', 'a'), 'Did not expect b'],
    [unequal('a\nb\nc', 'b\nc\nd'), 'Did not expect a'],
    [unequal('a ', 'a'), 'Not equal:'],
    [{ message: 'x'.repeat(300) }, `${'x'.repeat(200)}…`],
  ];
  for (const [error, gist] of cases) {
    it(gist.slice(0, 60), () => expect(gistOf(failing(error))).to.equal(gist));
  }
});

describe('the page without scripts', () => {
  it('lists every failure with its place and error, as text', () => {
    const place = { file: 'a.feature', line: 3, row: 9 };
    const steps = [step('a <i>', { status: 'failed', place })];
    const tests = [
      test('<b>', 'failed', { place, attempts: [attempt(steps, { name: 'Error', message: '</pre>' })] }),
      ...Array.from({ length: 150 }, (_, at) => test(`t${at}`, 'failed')),
      test('shaky', 'passed', { attempts: [attempt([], { name: 'Error', message: 'once' }), attempt([])] }),
    ];
    const run = record([suite('s', tests)]);
    const html = plainPage(run, verdictOf(run));
    expect(html).to.include('s › &#60;b&#62;</b> (a.feature:9)<pre>Error: &#60;/pre&#62;');
    expect(html).to.include('In step: Given a &#60;i&#62; (a.feature:3)');
    expect(html).to.include('s › t149</b> (test/a.js)<br><samp>t149 broke');
    expect(html).to.match(/Flaky tests[^]*shaky.*once/);
    expect(html.match(/<li>/g)).to.have.length(152);
  });
});

describe('the timeline', () => {
  const ran = (worker: number | undefined, start: number, duration: number, more = {}) =>
    test('t', 'passed', { attempts: [{ ...attempt([]), worker, start: START + start, duration }], ...more });
  const lanes = (tests, runs = record([]).runs) => lanesOf(allTests(suite('', tests)), runs);

  it('has a lane for each worker of each run, timed from the start of that run', () => {
    const runs = [
      { shard: { number: 1, count: 2 } },
      { shard: { number: 2, count: 2 }, start: START + 1000 },
    ];
    const found = lanes(
      [
        ran(1, 20, 5, { shard: 1 }),
        ran(0, 1010, 90, { shard: 2 }),
        ran(1, 0, 10, { shard: 1 }),
        ran(undefined, 0, 1),
      ],
      runs.map((run) => record([], run).runs[0]),
    );
    expect(found.duration).to.equal(100);
    expect(
      found.lanes.map(({ name, busy, bars }) => [name, busy, bars.map(({ start }) => start)]),
    ).to.deep.equal([
      ['Shard 1/2, worker 1', 15, [0, 20]],
      ['Shard 2/2, worker 0', 90, [10]],
    ]);
  });

  it('joins short attempts when there are thousands, and keeps a failure among them in sight', () => {
    const tests = Array.from({ length: 10_000 }, (_, at) => ran(at % 4, at, 3));
    tests[5001].attempts[0].errors.push({ name: 'Error', message: '' });
    const bars = lanes(tests).lanes.flatMap((lane) => lane.bars);
    expect(bars.length).to.be.within(1000, 1600);
    expect(bars.reduce((sum, { count }) => sum + count, 0)).to.equal(10_000);
    const [failed, other] = bars.filter(({ hasFailed }) => hasFailed);
    expect([failed.placed.test === tests[5001], other]).to.deep.equal([true, undefined]);
  });
});
