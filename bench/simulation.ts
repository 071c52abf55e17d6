import { Heap } from '../src/workers/heap';
import { Scheduler, type Schedulable } from '../src/workers/scheduler';

export type TimedUnit = Schedulable & { time: number };

/** Runs units on simulated workers. `onStart` sees each start, with the units that are running. Returns the end's time. */
export function simulate(
  units: TimedUnit[],
  workers: number,
  onStart?: (unit: TimedUnit, running: TimedUnit[], worker: number) => void,
  mayJoin?: (unit: TimedUnit, running: TimedUnit[]) => boolean,
): number {
  const scheduler = new Scheduler(units, mayJoin);
  const running = new Map<number, TimedUnit>();
  /** Each is a time and a worker in one number. */
  const ends = new Heap();
  let now = 0;
  for (;;) {
    for (let worker = 0; worker < workers; worker++) {
      const [unit] = running.has(worker) ? [] : scheduler.next(worker);
      if (!unit) continue;
      onStart?.(unit, [...running.values()], worker);
      running.set(worker, unit);
      ends.push((now + unit.time) * workers + worker);
    }
    const end = ends.pop();
    if (end === undefined) return now;
    now = Math.floor(end / workers);
    scheduler.finish(running.get(end % workers) as TimedUnit);
    running.delete(end % workers);
  }
}
