// The runs of this process. A test may itself run Mocha, and a program may run it several times.
import { shared } from '../../steps/shared';

export type StrayEvent = 'uncaughtException' | 'unhandledRejection';

/** What the verdict needs of a run. */
export interface OpenRun {
  /** The process is ending, and the run has not. Returns whether the run has failed. */
  cutShort(exitCode: number): boolean;
  /** The event loop has run dry, or a test has emitted `beforeExit`. */
  noteDrain(): void;
  /** Whether its runner's listener is on the process. */
  listensFor(event: StrayEvent): boolean;
  /** Whether its runner answers for uncaught errors now. A test may have put its own listener in that one's place. */
  readonly answersForUncaught: boolean;
}

class Runs {
  /** The outermost first. */
  unfinished: OpenRun[] = [];
  lastEnded: OpenRun | undefined = undefined;

  begin(run: OpenRun): void {
    this.unfinished.push(run);
  }

  end(run: OpenRun): void {
    this.unfinished = this.unfinished.filter((each) => each !== run);
    this.lastEnded = run;
  }

  isAnyUnfinished(): boolean {
    return this.unfinished.length > 0;
  }

  /**
   * Runners leave their listeners on the process, and the latest run's is the one to act. But a run may have none,
   * as when it failed to load or has been disposed of. The error is then left to the runs before it.
   */
  isLeftToAnother(run: OpenRun, event: StrayEvent): boolean {
    const latest = [this.lastEnded, ...this.unfinished].findLast(
      (each) => each === run || each?.listensFor(event),
    );
    return latest !== undefined && latest !== run;
  }
}

export const runs = shared('runs', () => new Runs());
