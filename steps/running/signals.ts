// The signals that end a process. A listener makes an endless loop deaf to them, so there is one only while something
// holds it.
import { exit, listeners, now, setImmediate, setTimeout } from '../platform';
import { shared } from '../shared';

export type Signal = 'SIGHUP' | 'SIGINT' | 'SIGTERM';

/** A run or a script that is under way. */
export interface Interruptible {
  /** Stops, and cleans up. It ends with `endWork`. */
  interrupt(signal: Signal): void;
  /** The process is about to end without waiting. */
  kill?(): void;
  /** Whether a signal that has just come is meant for a listener of a test, and so interrupts nothing. */
  isForTest?(signal: Signal): boolean;
}

export const SIGNALS: Signal[] = ['SIGHUP', 'SIGINT', 'SIGTERM'];
const EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

/** One Ctrl-C may arrive several times, as parent processes pass it on. */
const ECHO_TIME = 1000;

/** A SIGTERM that a parent sends after the signal which is always listened to may be delivered before that one. */
const OVERTAKING_TIME = 100;

const state = shared('signals', () => ({
  work: new Set<Interruptible>(),
  holders: new Set<object>(),
  /** The signals that are listened to whether or not anything holds them. */
  always: new Set<Signal>(),
  listening: new Set<Signal>(),
  listener: onSignal,
  ignore: (): void => {},
  received: undefined as { signal: Signal; at: number } | undefined,
}));

export function beginWork(work: Interruptible): void {
  state.work.add(work);
}

/** Returns whether that was the last. */
export function endWork(work: Interruptible): boolean {
  state.work.delete(work);
  return state.work.size === 0;
}

export function isWorkUnderWay(): boolean {
  return state.work.size > 0;
}

export function receivedSignal(): Signal | undefined {
  return state.received?.signal;
}

/** For a program that handles signals itself, and goes on. */
export function forgetSignal(): void {
  state.received = undefined;
  ignoreWriteErrors(false);
  updateListeners();
}

export function hasOtherListener(signal: Signal): boolean {
  return otherListeners(signal).length > 0;
}

export function otherListeners(signal: Signal): unknown[] {
  return listeners.of(signal).filter((listener) => listener !== state.listener);
}

export function holdSignals(holder: object): void {
  state.holders.add(holder);
  if (state.listening.size < SIGNALS.length) updateListeners();
}

export function releaseSignals(holder: object): void {
  if (!state.holders.delete(holder) || state.holders.size > 0) return;
  // A signal that has come is delivered when the loop next polls, and would be lost with its listener.
  setImmediate(() => setImmediate(updateListeners));
}

export function listenAlways(signal: Signal): void {
  state.always.add(signal);
  updateListeners();
}

/** A test of the user's own listeners may have removed all that the process had. */
export function restoreSignalListeners(): void {
  for (const signal of state.listening) {
    if (!listeners.of(signal).includes(state.listener)) listeners.addFirst(signal, state.listener);
  }
}

function updateListeners(): void {
  const isHeld = state.holders.size > 0 || state.received !== undefined;
  for (const signal of SIGNALS) {
    const wanted = isHeld || state.always.has(signal);
    if (wanted === state.listening.has(signal)) continue;
    if (wanted) {
      state.listening.add(signal);
      // First, so that a listener that was added with `once` is still there to be seen.
      listeners.addFirst(signal, state.listener);
    } else {
      state.listening.delete(signal);
      listeners.remove(signal, state.listener);
    }
  }
}

function onSignal(signal: Signal, number?: number): void {
  // Node gives a real signal's number. A test of the user's own handler emits the bare event.
  if (number === undefined) return;
  if ([...state.work].some((work) => work.isForTest?.(signal))) return;
  if (!state.received) return interruptAll(signal);
  // A terminal that closes sends it more than once, and nobody is left who could be tired of waiting.
  if (signal === 'SIGHUP') return;
  if (now() - state.received.at < ECHO_TIME) {
    if (state.always.has(signal)) state.received.signal = signal;
    return;
  }
  for (const work of state.work) work.kill?.();
  exit(EXIT_CODES[state.received.signal]);
}

/**
 * A signal often comes with the end of the terminal or the pipe, and then each write fails. As an uncaught error, that
 * would cut the cleanups short.
 */
function ignoreWriteErrors(isOn: boolean): void {
  for (const stream of [process.stdout, process.stderr]) {
    if (isOn) stream.on('error', state.ignore);
    else stream.off('error', state.ignore);
  }
}

export function interruptAll(signal: Signal): void {
  if (state.received) return;
  if (state.work.size === 0) {
    if (!hasOtherListener(signal)) exit(EXIT_CODES[signal]);
    return;
  }
  const received = { signal, at: now() };
  state.received = received;
  ignoreWriteErrors(true);
  updateListeners();
  const interrupt = (): void => {
    for (const work of [...state.work]) work.interrupt(received.signal);
  };
  if (state.always.size === 0 || state.always.has(signal)) interrupt();
  else setTimeout(interrupt, OVERTAKING_TIME);
}

/** Ends the process as the signal would have, once what has been printed is out. */
export function exitBy(signal: Signal, patience = 500): void {
  const isPrinted = process.stdout.writableLength === 0 && process.stderr.writableLength === 0;
  if (isPrinted || patience === 0) exit(EXIT_CODES[signal]);
  else setTimeout(exitBy, 10, signal, patience - 1);
}
