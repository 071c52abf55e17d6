// Decides which unit a worker runs next. It knows units, locks and the numbers of workers, and no process or clock.
import { Heap } from './heap';

export interface Schedulable {
  locks: readonly string[];
  isExclusive: boolean;
  /**
   * The suites whose setup it shares with other units, from the outermost in. A worker that has set one up stays with
   * it until none of its units is waiting, so that no worker sets it up twice.
   */
  setups: readonly object[];
}

/** The waiting units of one setup, or of the whole run. */
interface Queue {
  /** Their ranks. One that has left through another queue stays here until it comes up. */
  ranks: Heap;
  waiting: number;
}

export class Scheduler<Unit extends Schedulable> {
  private readonly units: Unit[];
  private readonly ranks = new Map<Unit, number>();
  private readonly all: Queue = { ranks: new Heap(), waiting: 0 };
  private readonly queues = new Map<object, Queue>();
  /** The units that wait, and are not known to be blocked by a lock. */
  private readonly ready = new Set<Unit>();
  /** The other waiting units, and for each lock the ranks of those that it blocks. */
  private readonly blocked = new Set<Unit>();
  private readonly blockedBy = new Map<string, Heap>();
  private readonly held = new Set<string>();
  private readonly running = new Set<Unit>();
  private readonly setupsOfWorker = new Map<number, readonly object[]>();
  private isExclusiveRunning = false;

  /**
   * @param units in the order in which they should start
   * @param mayJoin a further rule on which units run together
   */
  constructor(
    units: readonly Unit[],
    private readonly mayJoin?: (unit: Unit, running: Unit[]) => boolean,
  ) {
    // At the start nothing else is running, so an exclusive unit need not wait for the workers to run dry.
    this.units = [...units.filter((unit) => unit.isExclusive), ...units.filter((unit) => !unit.isExclusive)];
    this.units.forEach((unit, rank) => this.ranks.set(unit, rank));
    for (const unit of this.units) this.add(unit);
  }

  get waiting(): number {
    return this.all.waiting;
  }

  /** How many units of one setup are waiting. */
  waitingIn(setup: object): number {
    return this.queueOf(setup).waiting;
  }

  /** Whether an idle worker may run its teardown, and end. `within` is as for `next`. */
  mayEnd(within?: object): boolean {
    return (within ? this.waitingIn(within) : this.waiting) === 0 && !this.isExclusiveRunning;
  }

  /**
   * The units that a worker is to run now, one after another, with their locks taken. There are none if it must wait.
   * There is more than one only if none has a lock, and all share their setups.
   *
   * @param within the outermost setup, for a worker that can run only the units of one project
   */
  next(worker: number, most = 1, within?: object): Unit[] {
    if (this.isExclusiveRunning) return [];
    const own = (this.setupsOfWorker.get(worker) ?? []).map((setup) => this.queueOf(setup));
    const queue = own.findLast(({ waiting }) => waiting > 0) ?? (within ? this.queueOf(within) : this.all);
    const first = this.firstToStart(queue);
    if (!first) return [];
    this.setupsOfWorker.set(worker, first.setups);
    const batch = [this.start(first)];
    const fits = (unit: Unit): boolean =>
      unit.locks.length === 0 && !unit.isExclusive && unit.setups.at(-1) === first.setups.at(-1);
    while (batch.length < most && fits(first) && !this.mayJoin) {
      const unit = this.firstFree(queue);
      if (!unit || !fits(unit)) break;
      batch.push(this.start(unit));
    }
    return batch;
  }

  finish(unit: Unit): void {
    if (!this.running.delete(unit)) return;
    if (unit.isExclusive) this.isExclusiveRunning = false;
    for (const lock of unit.locks) this.held.delete(lock);
    for (const lock of unit.locks) this.wake(lock);
  }

  /** For a unit that is to be dealt again. */
  giveBack(unit: Unit): void {
    this.add(unit);
    this.finish(unit);
  }

  /** For a new worker. It has set nothing up, whatever the one before it with that number had. */
  forget(worker: number): void {
    this.setupsOfWorker.delete(worker);
  }

  /** Takes waiting units out for good, and returns them. */
  cancel(matches: (unit: Unit) => boolean): Unit[] {
    const cancelled = [...this.ready, ...this.blocked].filter(matches);
    for (const unit of cancelled) this.remove(unit);
    for (const unit of cancelled) for (const lock of unit.locks) this.wake(lock);
    return cancelled;
  }

  private firstToStart(queue: Queue): Unit | undefined {
    const refused: number[] = [];
    const running = this.mayJoin ? [...this.running] : [];
    let unit = this.firstFree(queue);
    // With nothing running, a refusal would stop the run for good.
    while (unit && this.mayJoin?.(unit, running) === false && running.length > 0) {
      refused.push(queue.ranks.pop() as number);
      unit = this.firstFree(queue);
    }
    for (const rank of refused) queue.ranks.push(rank);
    // Nothing overtakes an exclusive unit, or it might wait until all others had run.
    return unit?.isExclusive && this.running.size > 0 ? undefined : unit;
  }

  /** The best unit of a queue whose locks are all free. It stays at the head of the queue. */
  private firstFree({ ranks }: Queue): Unit | undefined {
    for (let rank = ranks.peek(); rank !== undefined; rank = ranks.peek()) {
      const unit = this.units[rank] as Unit;
      const lock = unit.locks.find((each) => this.held.has(each));
      if (this.ready.has(unit) && lock === undefined) return unit;
      ranks.pop();
      if (lock !== undefined && this.ready.has(unit)) this.block(unit, rank, lock);
    }
    return undefined;
  }

  private block(unit: Unit, rank: number, lock: string): void {
    this.ready.delete(unit);
    this.blocked.add(unit);
    const ranks = this.blockedBy.get(lock) ?? new Heap();
    this.blockedBy.set(lock, ranks);
    ranks.push(rank);
    // It may have been woken for another of its locks, which the next in line can then have.
    for (const other of unit.locks) this.wake(other);
  }

  /**
   * Lets the best unit that waits for a free lock compete again. To wake all of them would cost a step for each, at
   * every release. That is done only where a worker may have to pass the best one over, for its setup or for `mayJoin`.
   */
  private wake(lock: string): void {
    const ranks = this.held.has(lock) ? undefined : this.blockedBy.get(lock);
    for (let rank = ranks?.pop(); rank !== undefined; rank = ranks?.pop()) {
      const unit = this.units[rank] as Unit;
      if (!this.blocked.delete(unit)) continue;
      this.enqueue(unit);
      if (this.queues.size === 0 && !this.mayJoin) return;
    }
  }

  private start(unit: Unit): Unit {
    this.remove(unit);
    this.running.add(unit);
    this.isExclusiveRunning = unit.isExclusive;
    for (const lock of unit.locks) this.held.add(lock);
    return unit;
  }

  private add(unit: Unit): void {
    for (const queue of this.queuesOf(unit)) queue.waiting++;
    this.enqueue(unit);
  }

  private remove(unit: Unit): void {
    for (const queue of this.queuesOf(unit)) queue.waiting--;
    this.ready.delete(unit);
    this.blocked.delete(unit);
  }

  private enqueue(unit: Unit): void {
    this.ready.add(unit);
    for (const queue of this.queuesOf(unit)) queue.ranks.push(this.ranks.get(unit) as number);
  }

  private queuesOf({ setups }: Unit): Queue[] {
    return [this.all, ...setups.map((setup) => this.queueOf(setup))];
  }

  private queueOf(setup: object): Queue {
    const queue = this.queues.get(setup) ?? { ranks: new Heap(), waiting: 0 };
    this.queues.set(setup, queue);
    return queue;
  }
}
