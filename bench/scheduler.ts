// `npx tsx bench/scheduler.ts` simulates 64 workers on 100,000 units, and prints how far each run ends from the ideal.
import { longestFirst, type Unit } from '../src/plan/units';
import { hashOf } from '../src/plan/hash';
import type { PlannedTest } from '../src/plan/types';
import { simulate, type TimedUnit } from './simulation';
import { times } from './projects';

const WORKERS = 64;
const UNITS = 100_000;

/** From 0 to 1, and the same on every run. */
const chance = (what: string, at: number): number => hashOf(`${what} ${at}`) / 2 ** 32;

function unitsWith(locked: number, names: number, exclusive: number): (Unit & TimedUnit)[] {
  const lock = (what: string, at: number): string => `lock ${Math.floor(chance(what, at) * names)}`;
  return times(UNITS, (at) => ({
    tests: [{ id: String(at) } as PlannedTest],
    home: undefined,
    setups: [],
    // Most take a fraction of a second, and a few up to a minute.
    time: Math.min(60_000, Math.ceil(100 / (1 - chance('time', at)) ** 0.7)),
    locks:
      chance('locked', at) < locked
        ? [...new Set([lock('first', at), ...(at % 5 ? [] : [lock('second', at)])])]
        : [],
    isExclusive: chance('exclusive', at) < exclusive,
  }));
}

/** No schedule can end sooner: exclusive units run alone, and the rest is bounded by the workers and by each lock. */
function idealOf(units: TimedUnit[]): number {
  const sum = (some: TimedUnit[]): number => some.reduce((total, { time }) => total + time, 0);
  const others = units.filter(({ isExclusive }) => !isExclusive);
  const chains = new Map<string, number>();
  for (const { locks, time } of others) {
    for (const lock of locks) chains.set(lock, (chains.get(lock) ?? 0) + time);
  }
  return sum(units) - sum(others) + Math.max(sum(others) / WORKERS, ...chains.values());
}

console.log(
  '| units with a lock | locks | exclusive | with timings | without | seconds to schedule |\n| --- | --- | --- | --- | --- | --- |',
);
for (const [locked, names, exclusive] of [
  [0, 0, 0],
  [0.1, 20, 0],
  [0.1, 20, 0.001],
  [0.5, 40, 0],
  [0.05, 1, 0],
] as const) {
  const units = unitsWith(locked, names, exclusive);
  const known = new Map(units.map(({ time }, at) => [String(at), time]));
  const started = performance.now();
  const ratios = [known, new Map<string, number>()].map((timings) => {
    const end = simulate(longestFirst(units, timings) as (Unit & TimedUnit)[], WORKERS);
    return (end / idealOf(units)).toFixed(3);
  });
  const seconds = ((performance.now() - started) / 2000).toFixed(1);
  console.log(`| ${locked * 100}% | ${names} | ${exclusive * 100}% | ${ratios.join(' | ')} | ${seconds} |`);
}
