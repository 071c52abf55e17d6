import { setTimeout as sleep } from 'node:timers/promises';
import { codeOfSignal, exitCodeOf, type Child } from '../../process/child';
import { startAgain } from '../../loading/restart';
import { WATCH_VARIABLE } from '../../settings/variables';
import { say } from './say';

// These count milliseconds from the moment at which a run is interrupted.
/** From then on, a second Ctrl-C kills the run. */
const REPEAT = 1000;
/** Then we say that we are waiting for the run. */
const NOTICE = 3000;
/** Then we kill it. */
const PATIENCE = 20_000;

/** In milliseconds. A file's time lags behind the clock. Without this pause, an edit just after a run would count as made during it. */
const CLOCK_LAG = 20;

/** One run of a watch, in a fresh process. */
export class WatchedRun {
  /** Resolves to the exit code. */
  readonly ended: Promise<number>;
  private readonly child: Child;
  private readonly startTime = Date.now();
  private endTime = Infinity;
  private interruptTime: number | undefined;
  private timers: NodeJS.Timeout[] = [];

  constructor(args: string[], folder: string | undefined) {
    const command = process.argv[2] ?? 'test';
    const env = { ...process.env, [WATCH_VARIABLE]: folder };
    this.child = startAgain([], [command, ...args], { env, stdio: ['ignore', 'inherit', 'inherit'] });
    this.ended = this.child.ended.then((exit) => sleep(CLOCK_LAG, this.end(exitCodeOf(exit))));
  }

  get isRunning(): boolean {
    return this.endTime === Infinity;
  }

  get wasInterrupted(): boolean {
    return this.interruptTime !== undefined;
  }

  covers(time: number): boolean {
    return time >= this.startTime && time <= this.endTime;
  }

  /** Stops the run as Ctrl-C would, so that its cleanups run. */
  interrupt(): void {
    if (!this.isRunning || this.wasInterrupted) return;
    this.interruptTime = Date.now();
    this.child.signal('SIGINT');
    this.timers = [
      setTimeout(() => say('Waiting for the run to clean up. Ctrl-C ends it at once.'), NOTICE),
      setTimeout(() => this.kill(), PATIENCE),
    ];
  }

  /** For a second Ctrl-C: kills the run, if it has had a moment to act on the first. */
  insist(): void {
    if (this.isRunning && Date.now() - (this.interruptTime ?? Infinity) > REPEAT) this.kill();
  }

  private kill(): void {
    say('The run did not stop, and was killed. Its cleanups may not have run.');
    this.child.kill();
  }

  private end(code: number): number {
    this.endTime = Date.now() + 1;
    this.timers.forEach(clearTimeout);
    return this.wasInterrupted ? code || codeOfSignal('SIGINT') : code;
  }
}
