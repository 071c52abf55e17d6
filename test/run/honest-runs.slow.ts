import { expect } from 'chai';
import { drawPlan, logOf, runPlan, testsOf } from './random-faults';

// Real Mocha processes, on trees with faults anywhere.
// HONEST_RUNS=2000 makes that many cases, and HONEST_SEED others.
const count = Number(process.env.HONEST_RUNS ?? 24);
const seed = Number(process.env.HONEST_SEED ?? 1);

describe('a run with faults anywhere, in hostile surroundings', () => {
  const seen = { green: 0, red: 0, cleanups: 0 };

  for (let at = 0; at < count; at++) {
    const mode = at % 3 === 2 ? ['--parallel', '--jobs', '2'] : [];

    it(`ends honestly in case ${at} of seed ${seed} ${mode[0] ?? ''}`, async () => {
      const rarity = [4, 30, 60, 300][at % 4];
      const plan = drawPlan(seed, at, rarity, at % 5 === 4 ? Array(6).fill('exit') : []);
      const { code, stderr, out } = await runPlan(plan, mode);
      const { logged, reported, isDue } = logOf(stderr);

      const faults = logged('fault');
      expect(code === 0, `exit code ${code} after the faults [${faults}]:\n${out}`).to.equal(
        faults.length === 0,
      );
      seen[code === 0 ? 'green' : 'red']++;

      expect(reported, out).to.have.length(new Set(reported).size);
      if (faults.includes('exit')) {
        return expect(stderr).to.include('The process ended before the run did, in ');
      }

      expect(reported, out).to.include.members(testsOf(plan).filter(isDue));
      expect(logged('close'), out).to.have.members(logged('open'));
      expect(out)
        .to.match(/^LOG end$/m)
        .and.match(/\d+ passing/)
        .and.not.include('The process ended');
      seen.cleanups += logged('close').length;
    });
  }

  after(function () {
    // The property would hold for nothing if the cases were all of one colour.
    if (seen.green + seen.red < 24) return;
    expect(Math.min(seen.green, seen.red, seen.cleanups)).to.be.above(2);
    if (process.env.HONEST_RUNS) console.log(seen);
  });
});
