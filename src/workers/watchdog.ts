import { now } from '../../steps/platform';
import type { Status } from './protocol';

/** In milliseconds. */
export const CHECK_INTERVAL = 250;
/** Checks are counted, and not time, so that a main process that was itself held up blames no worker. */
const UNANSWERED_CHECKS = 12;

/** Tells a worker that is blocked from one that is only slow. A timeout cannot end code that blocks. */
export class Watchdog {
  private count = 0;
  private deadline = Infinity;
  private unanswered = 0;

  /** To be called once in each interval. */
  check(status: Status | undefined, time = now()): 'fine' | 'ask' | 'blocked' {
    if (status && status.count !== this.count) {
      this.count = status.count;
      this.deadline = time + (status.timeLeft ?? Infinity);
      this.unanswered = 0;
    }
    if (time < this.deadline) return 'fine';
    if (++this.unanswered > UNANSWERED_CHECKS) return 'blocked';
    return this.unanswered === 1 ? 'ask' : 'fine';
  }

  answered(): void {
    this.unanswered = 0;
  }
}
