import { expect } from 'chai';
import fc from 'fast-check';
import { Scheduler } from '../../src/workers/scheduler';
import { Watchdog } from '../../src/workers/watchdog';
import { simulate } from '../../bench/simulation';

const [outer, inner, other] = [{}, {}, {}];
const unitOf = (fields = {}) => ({ locks: [], isExclusive: false, setups: [], time: 1, ...fields });
const unitsWith = (setups: object[][]) =>
  fc.array(
    fc.record({
      locks: fc.oneof(fc.constant([]), fc.subarray(['a', 'b', 'c'])),
      isExclusive: fc.nat(9).map((n) => n === 0),
      setups: fc.constantFrom(...setups),
      time: fc.integer({ min: 1, max: 20 }),
    }),
    { maxLength: 40, size: 'max' },
  );
const workers = fc.integer({ min: 1, max: 6 });
const RUNS = { seed: 1, numRuns: 500 };

describe('the scheduler', () => {
  it('holds no lock twice, runs nothing beside an exclusive unit, and starts every unit once', () => {
    const units = fc.oneof(unitsWith([[]]), unitsWith([[], [outer], [outer, inner], [other]]));
    fc.assert(
      fc.property(units, workers, fc.boolean(), (units, workers, isChoosy) => {
        const started = [];
        const mayJoin = isChoosy
          ? (unit, running) => running.every(({ time }) => time % 3 !== unit.time % 3)
          : undefined;
        const onStart = (unit, running) => {
          started.push(unit);
          expect(
            running.flatMap(({ locks }) => locks).filter((lock) => unit.locks.includes(lock)),
          ).to.deep.equal([]);
          if (running.length > 0) {
            expect([unit, ...running].some(({ isExclusive }) => isExclusive)).to.equal(false);
          }
          if (mayJoin) expect(mayJoin(unit, running)).to.equal(true);
        };
        simulate(units, workers, onStart, mayJoin);
        expect(started).to.have.members(units);
      }),
      RUNS,
    );
  });

  it('lets no unit overtake an earlier one whose locks are free', () => {
    fc.assert(
      fc.property(unitsWith([[]]), workers, (all, workers) => {
        const waiting = all.filter(({ isExclusive }) => !isExclusive);
        simulate([...waiting], workers, (unit, running) => {
          const held = running.flatMap(({ locks }) => locks);
          const best = waiting.findIndex(({ locks }) => !locks.some((lock) => held.includes(lock)));
          expect(waiting.splice(best, 1)[0]).to.equal(unit);
        });
      }),
      RUNS,
    );
  });

  it('brings no worker back to a setup that it has left', () => {
    fc.assert(
      fc.property(unitsWith([[], [outer], [outer, inner], [other]]), workers, (units, workers) => {
        const states = Array.from({ length: workers }, () => ({ open: [], entered: [] }));
        simulate(units, workers, ({ setups }, _running, worker) => {
          states[worker].entered.push(...setups.filter((setup) => !states[worker].open.includes(setup)));
          states[worker].open = setups;
        });
        for (const { entered } of states) expect(new Set(entered).size).to.equal(entered.length);
      }),
      RUNS,
    );
  });

  it('batches only units with no lock, and deals those again that are given back', () => {
    const units = [unitOf(), unitOf(), unitOf({ locks: ['a'] }), unitOf({ locks: ['a'] }), unitOf()];
    const scheduler = new Scheduler(units);
    const next = (worker: number) => scheduler.next(worker, 9).map((unit) => units.indexOf(unit));
    expect([next(0), next(1), next(2), next(3)]).to.deep.equal([[0, 1], [2], [4], []]);
    scheduler.giveBack(units[1]);
    expect(scheduler.cancel(({ locks }) => locks.length > 0)).to.deep.equal([units[3]]);
    expect([scheduler.mayEnd(), next(3), scheduler.mayEnd()]).to.deep.equal([false, [1], true]);
  });
});

describe('the watchdog', () => {
  const verdicts = (dog: Watchdog, count: number, timeLeft: number | null, from: number) =>
    new Set(Array.from({ length: 20 }, (_, at) => dog.check({ count, timeLeft }, from + at)));

  it('blames only a worker that is past its timeout and does not answer', () => {
    const dog = new Watchdog();
    expect([...verdicts(dog, 1, null, 0)]).to.deep.equal(['fine']);
    expect([...verdicts(dog, 2, 100, 0)]).to.deep.equal(['fine']);
    for (let time = 100; time < 150; time++) {
      expect(dog.check({ count: 2, timeLeft: 100 }, time)).to.equal('ask');
      dog.answered();
    }
    expect([...verdicts(dog, 2, 100, 150)]).to.deep.equal(['ask', 'fine', 'blocked']);
  });
});
