import { expect } from 'chai';
import { mergeRecords } from '../../src/record/merge';
import type { SuiteRecord, TestRecord, TestStatus } from '../../src/record/types';
import { isFlaky, verdictOf } from '../../src/record/verdict';
import { allTests } from '../../src/record/walk';
import { record, START, step, suite, test } from './records';

/** `a:failed` is a test with an id, `a?:failed` one without, and `before:failed` a failed hook. */
function testsOf(text: string): TestRecord[] {
  return text.split(' ').map((word) => {
    const [, title, hasNoId, status] = /(\w+)(\??):(\w+)/.exec(word);
    if (title === 'before' || title === 'after') return test(title, 'failed', { kind: title });
    if (status === 'pending') return test(title, 'skipped', { id: title, declaredSkipped: true });
    return test(title, status as TestStatus, { id: hasNoId ? undefined : title });
  });
}

const first = (text: string, run = {}) =>
  record([suite('s', testsOf(text))], { failed: /failed|notRun/.test(text), ...run });
const rerun = (text: string, run = {}) => first(text, { isRerun: true, start: START + 1000, ...run });
const results = (root: SuiteRecord) =>
  allTests(root)
    .map(({ test }) => `${test.title}:${isFlaky(test) ? 'flaky' : test.status}/${test.attempts.length}`)
    .join(' ');

describe('a rerun that is merged over its first run', () => {
  const cases: [title: string, first: string, rerun: string, merged: string, passes: boolean][] = [
    ['makes a test that then passed flaky', 'a:failed b:passed', 'a:passed', 'a:flaky/2 b:passed/1', true],
    ['keeps a second failure', 'a:failed', 'a:failed', 'a:failed/2', false],
    ['keeps a failure that it did not run', 'a:failed b:failed', 'b:passed', 'a:failed/1 b:flaky/2', false],
    ['keeps a failure that it skipped', 'a:failed', 'a:skipped', 'a:failed/1', false],
    ['keeps a failure that it never reached', 'a:failed', 'a:notRun', 'a:failed/1', false],
    ['calls two passes no flake', 'a:passed', 'a:passed', 'a:passed/2', true],
    ['fails a test that had passed', 'a:passed', 'a:failed', 'a:failed/2', false],
    ['runs what --bail left', 'a:failed b:notRun', 'a:passed b:passed', 'a:flaky/2 b:passed/1', true],
    ['still misses what neither ran', 'a:failed b:notRun', 'a:passed', 'a:flaky/2 b:notRun/0', false],
    ['adds a renamed test', 'a:failed', 'b:passed', 'a:failed/1 b:passed/1', false],
    ['goes by titles in a report without ids', 'a?:failed', 'a:passed', 'a:flaky/2', true],
    [
      'does not guess between equal titles',
      'a?:failed a?:passed',
      'a:passed',
      'a:failed/1 a:passed/1 a:passed/1',
      false,
    ],
    [
      'clears a failed setup once its tests have run',
      'before:failed a:skipped b:skipped c:pending',
      'a:passed b:passed',
      'a:flaky/2 b:passed/1 c:skipped/0',
      true,
    ],
    [
      'keeps a failed setup while one of its tests has not run',
      'before:failed a:skipped b:skipped',
      'a:passed',
      'before:failed/1 a:passed/1 b:skipped/0',
      false,
    ],
    [
      'counts a setup that failed twice once',
      'before:failed a:skipped',
      'before:failed a:skipped',
      'before:failed/2 a:skipped/0',
      false,
    ],
    ['keeps a failed cleanup', 'a:passed after:failed', 'a:passed', 'a:passed/2 after:failed/1', false],
  ];
  for (const [title, before, after, merged, passes] of cases) {
    it(title, () => {
      for (const records of [
        [first(before), rerun(after)],
        [rerun(after), first(before)],
      ]) {
        const whole = mergeRecords(records);
        expect([results(whole.root), verdictOf(whole).passed]).to.deep.equal([merged, passes]);
      }
    });
  }

  const problemsOf = (...records) => verdictOf(mergeRecords(records)).problems;

  it('is left out if it is older than the first run', () => {
    const whole = mergeRecords([first('a:failed'), rerun('a:passed', { start: START - 1 })]);
    expect(results(whole.root)).to.equal('a:failed/1');
    expect(verdictOf(whole).problems[0]).to.include('The rerun is older than the first run');
  });

  it('takes back nothing else that failed a run', () => {
    expect(problemsOf(first('a:failed', { incomplete: 'Why.' }), rerun('a:passed'))).to.deep.equal([
      'The run is incomplete. Why.',
    ]);
    expect(problemsOf(first('a:failed', { problems: ['Why.'] }), rerun('a:passed'))).to.deep.equal(['Why.']);
    expect(problemsOf(first('a:failed'), rerun('a:passed', { failed: true }))[0]).to.include(
      'The rerun failed, though none of its tests did',
    );
    const dry = mergeRecords([first('a:failed'), rerun('a:passed', { isDryRun: true })]);
    expect(results(dry.root)).to.equal('a:failed/1');
  });

  it('may be of a shard, one of several, or merged later', () => {
    const shard = (number: number) => ({ shard: { number, count: 2 } });
    const soFar = mergeRecords([first('a:failed', shard(1)), rerun('a:failed', shard(1))]);
    const last = rerun('a:passed', { ...shard(1), start: START + 2000 });
    const whole = mergeRecords([last, soFar, first('b:passed', shard(2))]);
    expect([results(whole.root), verdictOf(whole).passed]).to.deep.equal(['a:flaky/3 b:passed/1', true]);
    expect(problemsOf(first('a:passed', shard(1)), rerun('b:passed', shard(2)))).to.deep.equal([
      'Shard 2/2 is missing.',
    ]);
  });

  it('with no --shard is compared in age only with the shard that has its tests', () => {
    const shards = () => [
      first('a:failed', { shard: { number: 1, count: 2 } }),
      first('b:failed', { shard: { number: 2, count: 2 }, start: START + 2000 }),
    ];
    expect(results(mergeRecords([...shards(), rerun('a:passed')]).root)).to.equal('a:flaky/2 b:failed/1');
    for (const stale of ['b:passed', 'a:passed b:passed']) {
      expect(results(mergeRecords([...shards(), rerun(stale)]).root)).to.equal('a:failed/1 b:failed/1');
    }
  });

  it('belongs to its own shard, if each shard has the test', () => {
    const inShard = (number: number, text: string, make = first) => {
      const made = make(text, { shard: { number, count: 2 } });
      for (const { test } of allTests(made.root)) test.isLate = true;
      return made;
    };
    const whole = mergeRecords([
      inShard(1, 'a:passed'),
      inShard(2, 'a:failed'),
      inShard(2, 'a:passed', rerun),
    ]);
    expect([results(whole.root), verdictOf(whole).passed]).to.deep.equal(['a:passed/1 a:flaky/2', true]);
  });

  it('may follow a run of --failed that ran everything', () => {
    const whole = mergeRecords([rerun('a:passed'), rerun('a:failed b:passed', { start: START })]);
    expect([results(whole.root), verdictOf(whole).passed]).to.deep.equal(['a:flaky/2 b:passed/1', true]);
  });

  it('shows the setup that passed in the rerun', () => {
    const again = rerun('a:passed');
    again.root.suites[0].before = [step('a pump')];
    const [merged] = mergeRecords([first('before:failed a:skipped'), again]).root.suites;
    expect(merged.before.map(({ text }) => text)).to.deep.equal(['a pump']);
    expect(merged.tests[0].attempts[0].errors[0].message).to.equal('before broke');
  });
});
