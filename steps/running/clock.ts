import { clearTimeout, now, setTimeout } from '../platform';

/** The greatest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/** The time that counts towards a timeout. It stands still while its code waits for something with a timeout of its own. */
export class Clock {
  /** The longest timeout of all that it is waiting for. */
  longestWait = 0;
  private waits = 0;
  private stoppedAt = 0;
  private leftOut = 0;
  private timer: NodeJS.Timeout | undefined = undefined;
  private alarm: { at: number; ring: () => void } | undefined = undefined;

  /** In milliseconds. */
  now(): number {
    return (this.waits > 0 ? this.stoppedAt : now()) - this.leftOut;
  }

  /** Stops the clock until the function that it returns is called. */
  stop(timeout: number): () => void {
    if (this.waits++ === 0) this.stoppedAt = now();
    this.longestWait = Math.max(this.longestWait, timeout);
    this.wind();
    return () => {
      if (--this.waits > 0) return;
      this.leftOut += now() - this.stoppedAt;
      this.longestWait = 0;
      this.wind();
    };
  }

  /** Calls `ring` when this clock shows `at`. It replaces the earlier alarm. */
  setAlarm(at: number, ring: () => void): void {
    this.alarm = { at, ring };
    this.wind();
  }

  clearAlarm(): void {
    this.alarm = undefined;
    this.wind();
  }

  private wind(): void {
    if (this.timer) clearTimeout(this.timer);
    const { alarm } = this;
    const delay = alarm && this.waits === 0 ? Math.max(alarm.at - this.now(), 0) : Infinity;
    this.timer = alarm && delay <= MAX_DELAY ? setTimeout(alarm.ring, delay) : undefined;
  }
}
