// Which projects have work left for a worker. A project is named by the suite that its workers' root stands for.
import type { PoolWorker } from './pool-worker';
import type { Scheduler } from './scheduler';
import type { Work } from './work';

export class Demand {
  constructor(
    private readonly roots: Mocha.Suite[],
    private readonly scheduler: Scheduler<Work>,
    private readonly workers: readonly PoolWorker[],
  ) {}

  waitingIn(root: Mocha.Suite): number {
    return root.root ? this.scheduler.waiting : this.scheduler.waitingIn(root);
  }

  /** A worker may give back the rest of a batch. If a worker dies, its replacement takes what it leaves. */
  isAllDealt(root: Mocha.Suite): boolean {
    return (
      this.waitingIn(root) === 0 &&
      this.workers.every((worker) => worker.root !== root || worker.units.length <= 1)
    );
  }

  /** The project with the most waiting units for each of its workers. Undefined if all units have been dealt. */
  neediest(): Mocha.Suite | undefined {
    const needOf = (root: Mocha.Suite): number => {
      const workers = this.workers.filter(
        (worker) => worker.root === root && (worker.state === 'loading' || worker.state === 'ready'),
      );
      return this.waitingIn(root) / (workers.length + 1);
    };
    return this.roots.filter((root) => !this.isAllDealt(root)).sort((a, b) => needOf(b) - needOf(a))[0];
  }
}
