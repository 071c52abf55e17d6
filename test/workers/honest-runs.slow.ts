import { expect } from 'chai';
import { drawPlan, logOf, runPlan, testsOf } from '../run/random-faults';
import { expectGone } from './support';

// The faults of test/run/honest-runs.slow.ts on workers, with those added that only a worker can survive.
// HONEST_RUNS=1000 makes that many cases, and HONEST_SEED others.
const count = Number(process.env.HONEST_RUNS ?? 8);
const seed = Number(process.env.HONEST_SEED ?? 1);

const DEATHS = ['exit', 'kill', 'out of memory', 'endless loop'];

describe('a run on workers with faults anywhere', () => {
  const seen = { green: 0, red: 0, deaths: Object.fromEntries(DEATHS.map((death) => [death, 0])) };

  for (let at = 0; at < count; at++) {
    it(`ends honestly in case ${at} of seed ${seed}`, async function () {
      this.timeout(180_000);
      // An endless loop takes seconds to be noticed, so only a few cases have them.
      const deaths = at % 2 ? [] : [...DEATHS.slice(0, 3), ...DEATHS.slice(0, at % 10 === 8 ? 4 : 2)];
      const plan = drawPlan(seed, at, [8, 30, 30, 300][at % 4], deaths);
      const env = { FREDASTAIRE_WORKERS: String(1 + (at % 3)), NODE_OPTIONS: '--max-old-space-size=96' };
      const { code, stderr, out } = await runPlan(plan, [], env);
      const { logged, reported, isDue } = logOf(stderr);

      const faults = logged('fault');
      expect(code === 0, `exit code ${code} after the faults [${faults}]:\n${out}`).to.equal(
        faults.length === 0,
      );
      expect(reported, out).to.have.length(new Set(reported).size);
      const notRun = Number(/^ {2}(\d+) not run/m.exec(out)?.[1] ?? 0);
      expect(reported.length + notRun, out).to.equal(testsOf(plan).length);
      expect(out).to.match(/^LOG end$/m);

      const dead = logged('by').flatMap((line) =>
        DEATHS.includes(line.replace(/^\d+ /, '')) ? line.split(' ')[0] : [],
      );
      if (dead.length === 0) expect(reported, out).to.include.members(testsOf(plan).filter(isDue));
      const ofLiving = (word: string) => logged(word).filter((id) => !dead.includes(id.split('-')[0]));
      expect(ofLiving('close'), out).to.have.members(ofLiving('open'));
      await expectGone(logged('process'));

      seen[code === 0 ? 'green' : 'red']++;
      for (const fault of faults) if (DEATHS.includes(fault)) seen.deaths[fault]++;
    });
  }

  after(() => {
    if (process.env.HONEST_RUNS) console.log(seen);
    // The property would hold for nothing if the cases were all of one colour.
    if (seen.green + seen.red >= 8) expect(Math.min(seen.green, seen.red, seen.deaths.kill)).to.be.above(0);
  });
});
