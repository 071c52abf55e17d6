// A worker that is killed, or that is in an endless loop, can tell nothing. So it notes each step before it runs it, and
// the main process watches those notes. They go into a small file: a message would wake the main process each time.
import { readSync, writeSync } from 'node:fs';
import { now } from '../../steps/platform';
import { innermostRunning, type Frame } from '../../steps/running/frame';
import { lineOf } from '../../steps/use';
import type { MochaModule } from '../mocha/host';
import type { Call } from '../run/call';
import { testMark } from '../run/marks';
import type { Observer } from '../run/observers';
import { STATUS_FD, type Status } from './protocol';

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

// Taken now, since tests stub them.
const [write, stringify] = [writeSync, JSON.stringify];

const MAX_STEP = 500;
const MAX_BYTES = 8192;

/** In a worker. */
export class StatusWriter {
  private count = 0;
  private call: Call | undefined = undefined;
  private position: number | undefined = undefined;
  private step: Frame | undefined = undefined;

  private isPaused = false;

  /**
   * These two go around the other observers. Our own work on a large error or attachment may block for seconds, and
   * the main process must not take that for an endless loop.
   */
  readonly first: Observer = {
    callEnded: (_call, error) => error && this.pause(),
    stepEnded: ({ error }) => error && this.pause(),
    attached: () => this.pause(),
    result: (_event, _runnable, error) => error && this.pause(),
  };
  readonly last: Observer = {
    callStarted: (call) => this.callStarted(call),
    callEnded: () => this.resume(),
    stepStarted: (frame) => this.stepStarted(frame),
    stepEnded: (frame) => this.stepEnded(frame),
    attached: () => this.resume(),
  };

  /** @param send used while a test has mocked the disk */
  constructor(
    host: MochaModule,
    private readonly send: (status: Status) => void,
  ) {
    const prototype = host.Runnable.prototype as { timeout: (this: unknown, ...limit: unknown[]) => unknown };
    const { timeout } = prototype;
    const changed = (runnable: unknown): void => {
      const { call } = this;
      // Between the steps of a scenario, the next step notes the new timeout.
      if (call?.running && call.runnable === runnable && call.step?.running !== false) this.write();
    };
    // Code may raise its timeout, and then block for longer than the old one.
    prototype.timeout = function (...limit) {
      const result = timeout.apply(this, limit);
      if (limit.length > 0) changed(this);
      return result;
    };
  }

  resume(): void {
    if (!this.isPaused) return;
    this.isPaused = false;
    this.write();
  }

  /** No timeout holds until `resume`, or until the next hook or test begins. */
  pause(): void {
    this.isPaused = true;
    this.write();
  }

  private callStarted(call: Call): void {
    this.call = call;
    this.step = this.position = undefined;
    this.isPaused = false;
    if (call.running) this.write();
  }

  private stepStarted(frame: Frame): void {
    if (frame.root !== this.call) return;
    this.step = frame;
    const { test } = this.call;
    if (frame.depth === 1 && frame.use && test) {
      this.position = testMark(test)?.scenario?.steps.indexOf(frame.use);
    }
    this.write();
  }

  private stepEnded(frame: Frame): void {
    this.resume();
    const { call } = this;
    // Nothing of the user's runs between the steps of a scenario.
    if (frame.root !== call || (frame.depth === 1 && call.runsOnlySteps)) return;
    this.step = frame.parent?.use ? frame.parent : innermostRunning(call);
    this.write();
  }

  private write(): void {
    const { call, step } = this;
    if (!call) return;
    const timeLeft = this.isPaused ? Infinity : call.timeToBlock;
    const status: Status = {
      count: ++this.count,
      timeLeft: Number.isFinite(timeLeft) ? Math.round(timeLeft) : null,
      hook: call.purpose === 'test' ? undefined : call.name.slice(0, MAX_STEP),
      step: step?.use && lineOf(step.use).slice(0, MAX_STEP),
      position: this.position,
    };
    try {
      write(STATUS_FD, `${stringify(status)}\n`, 0);
    } catch {
      this.send(status);
    }
  }
}

/** In the main process. Undefined if nothing is written yet, or if the worker is writing just now. */
export function readStatus(fd: number): Status | undefined {
  try {
    const bytes = Buffer.allocUnsafe(MAX_BYTES);
    const text = bytes.toString('utf8', 0, readSync(fd, bytes, 0, MAX_BYTES, 0));
    return JSON.parse(text.slice(0, text.indexOf('\n'))) as Status;
  } catch {
    return undefined;
  }
}
