// One suite, under cucumber-js and under us: each scenario's status, the exit code and the order of calls agree.
import assert from 'node:assert/strict';
import { CASES, expectedOf } from './cases';
import { randomSuite } from './random-suite';
import { underCucumber, underUs } from './support';

const SUITES = Number(process.env.RANDOM_SUITES ?? 12);

describe('beside cucumber-js', () => {
  for (const [name, suite] of Object.entries(CASES)) {
    it(`the case of ${name} is as it has it`, async () => {
      assert.deepEqual(await underCucumber(suite), expectedOf(suite));
    });
  }

  for (let seed = 1; seed <= SUITES; seed++) {
    it(`the random suite ${seed} runs alike`, async () => {
      const suite = randomSuite(seed);
      const [theirs, ours] = await Promise.all([underCucumber(suite), underUs(suite)]);
      assert.ok(Object.keys(theirs.statuses).length >= 8);
      assert.deepEqual(ours, theirs);
    });
  }

  it('a random suite has the same statuses in parallel', async () => {
    const suite = { ...randomSuite(SUITES + 1), parallel: true };
    const [theirs, ours] = await Promise.all([underCucumber(suite), underUs(suite)]);
    assert.deepEqual([ours.statuses, ours.passed], [theirs.statuses, theirs.passed]);
  });
});
