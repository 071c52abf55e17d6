import type { ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOfSignal, exitCodeOf, spawnTest } from '../run-tests/child';

/** In milliseconds from an interrupt: when a second one ends the run, when we say that we wait, and when we stop waiting. */
const REPEAT = 1000;
const NOTICE = 3000;
const PATIENCE = 20_000;

/** In milliseconds. A file's time lags behind the clock, so one that is written just after a run would seem to be in it. */
const CLOCK_LAG = 20;

/** In a group of its own, a run can be stopped together with its workers and whatever its tests started. */
const HAS_GROUPS = process.platform !== 'win32';

/** One run of a watch, in a fresh process. */
export class WatchedRun {
  /** Resolves to the exit code. */
  readonly ended: Promise<number>;
  private readonly child: ChildProcess;
  private readonly startTime = Date.now();
  private endTime = Infinity;
  private interruptTime: number | undefined;
  private timers: NodeJS.Timeout[] = [];

  constructor(
    args: string[],
    private readonly say: (text: string) => void,
  ) {
    this.child = spawnTest([], args, { stdio: ['ignore', 'inherit', 'inherit'], detached: HAS_GROUPS });
    this.ended = exitCodeOf(this.child).then((code) => sleep(CLOCK_LAG, this.end(code)));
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

  /** As Ctrl-C would, so that its cleanups run. */
  interrupt(): void {
    if (!this.isRunning || this.wasInterrupted) return;
    this.interruptTime = Date.now();
    this.signal('SIGINT');
    this.timers = [
      setTimeout(() => this.say('Waiting for the run to clean up. Ctrl-C ends it at once.'), NOTICE),
      setTimeout(() => this.kill(), PATIENCE),
    ];
  }

  /** Ends a run that has had time to take its interrupt. */
  insist(): void {
    if (this.isRunning && Date.now() - (this.interruptTime ?? Infinity) > REPEAT) this.kill();
  }

  private kill(): void {
    this.say('The run did not stop, and was killed. Its cleanups may not have run.');
    this.signal('SIGKILL');
  }

  private end(code: number): number {
    this.endTime = Date.now() + 1;
    this.timers.forEach(clearTimeout);
    if (this.interruptTime === undefined) return code;
    this.signal('SIGKILL');
    return code || codeOfSignal('SIGINT');
  }

  private signal(signal: NodeJS.Signals): void {
    const { pid } = this.child;
    try {
      if (HAS_GROUPS && pid) process.kill(-pid, signal);
      else this.child.kill(signal);
    } catch {
      // Nothing of the group is left.
    }
  }
}
