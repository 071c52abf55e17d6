// A test of a signal handler sends a real signal to its own process. That signal must not interrupt the run.
import { constants } from 'node:os';
import { listeners, setImmediate } from '../../steps/platform';
import { currentFrame } from '../../steps/running/context';
import type { Frame } from '../../steps/running/frame';
import { otherListeners, type Signal } from '../../steps/running/signals';
import { shared } from '../../steps/shared';
import type { Call } from '../run/call';

const state = shared('test signals', () => ({
  isFollowing: false,
  /** The signals that the process has sent to itself, and that are still on their way. */
  sent: new Set<{ number: number }>(),
  /** For each listener of SIGTERM or SIGHUP, the code that added it. */
  addedBy: new WeakMap<object, Frame | undefined>(),
}));

/** From now on, notes who listens for signals and who sends them. */
export function followSignals(): void {
  if (state.isFollowing) return;
  state.isFollowing = true;
  listeners.add('newListener', (event: unknown, listener: object) => {
    if (event === 'SIGTERM' || event === 'SIGHUP') state.addedBy.set(listener, currentFrame());
  });
  // Private to Node: `process.kill` ends in it. Tests stub `process.kill` itself, or hold a reference to it.
  const send = Reflect.get(process, '_kill') as ((pid: unknown, number: number) => unknown) | undefined;
  if (!send) return;
  Reflect.set(process, '_kill', (pid: unknown, number: number): unknown => {
    if (Number(pid) === process.pid) noteSent(number);
    return send.call(process, pid, number);
  });
}

function noteSent(number: number): void {
  const signal = { number };
  state.sent.add(signal);
  // It is delivered when the event loop next polls, whether or not we are listening.
  setImmediate(() => setImmediate(() => state.sent.delete(signal)));
}

/**
 * Whether a signal that has just come belongs to a test. It does if the user's code listens for it, and the process
 * sent it to itself. From another process, it does only if the hook or test that is running added the listener itself.
 * An application may well listen, so SIGINT from outside is always taken for Ctrl-C.
 */
export function isSignalForTest(signal: Signal, call: Call | undefined): boolean {
  const others = otherListeners(signal) as object[];
  const sent = [...state.sent].find(({ number }) => number === constants.signals[signal]);
  if (sent) {
    state.sent.delete(sent);
    return others.length > 0;
  }
  if (signal === 'SIGINT' || !call?.running || call.runsOnlySteps) return false;
  const waiting = others.filter((listener) => state.addedBy.get(listener) === call);
  // A listener gets one such signal. The next one stops the run.
  for (const listener of waiting) state.addedBy.delete(listener);
  return waiting.length > 0;
}
