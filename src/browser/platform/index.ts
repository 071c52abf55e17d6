// The browser's side of steps/platform.ts. The build puts it in the place of that file, and fails on a name that it lacks.
import type * as NodeSide from '../../../steps/platform';
import { realTimer } from '../../../steps/real-timer';
import { page, thrownIn, type FailureEvent } from './page';
import { frameStorage } from './storage';

export { areSameBytes, byteLengthOf, isBuffer, toBytes } from './bytes';
export { isDeepStrictEqual } from './deep-equal';
export { inspect } from './inspect';
export { types } from './types';

export const isBrowser = true;

export const setTimeout = realTimer('setTimeout');
export const clearTimeout = realTimer('clearTimeout');

const immediates: (() => void)[] = [];
let channel: InstanceType<typeof MessageChannel> | undefined;

/** Uses a `MessageChannel`, since a browser delays a timer by 4 ms, and by a second in a hidden tab. */
export function setImmediate<Args extends unknown[]>(callback: (...args: Args) => void, ...args: Args): void {
  channel ??= new MessageChannel();
  Object.assign(channel.port1, { onmessage: () => immediates.shift()?.() });
  immediates.push(() => callback(...args));
  channel.port2.postMessage(undefined);
}

export const now = performance.now.bind(performance);

export const NativeAbortController = AbortController;

export const NativePromise = (async () => {})().constructor as PromiseConstructor;

export function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof NativePromise;
}

export const createStorage = (() => frameStorage) as typeof NodeSide.createStorage;

/** A browser cannot tell which step made the timer or the promise that failed. */
export const storeOfStrayError: typeof NodeSide.storeOfStrayError = () => undefined;

export const allowManyListeners: typeof NodeSide.allowManyListeners = () => {};

class AssertionError extends Error {}
Object.defineProperty(AssertionError.prototype, 'name', { value: 'AssertionError', writable: true });

export const assertionError: typeof NodeSide.assertionError = ({ message, stackStartFn, ...fields }) => {
  const error = Object.assign(new AssertionError(message), { code: 'ERR_ASSERTION', ...fields });
  Error.captureStackTrace(error, stackStartFn);
  return error;
};

/** A browser has no assertions of its own, so ours lists the differences. */
export const throwFamiliarDiff: typeof NodeSide.throwFamiliarDiff = () => {};

export const printError: typeof NodeSide.printError = console.error.bind(console);

/** A page has no environment, and so masks secrets only by their names. */
export const variables: typeof NodeSide.variables = () => ({});

export const isExistingPath: typeof NodeSide.isExistingPath = () => false;

/** A page has no exit code. */
export const failProcess: typeof NodeSide.failProcess = () => {};

type Listener = (error: unknown) => void;

const crashListeners = new Set<Listener>();

function onCrash(event: FailureEvent): void {
  for (const listener of [...crashListeners]) listener(thrownIn(event));
}

/** Of the events of a process, a page has only the errors that nothing catches. */
export const listeners = {
  add(event: string, listener: Listener): void {
    if (event !== 'uncaughtException') return;
    crashListeners.add(listener);
    page.addEventListener('error', onCrash);
    page.addEventListener('unhandledrejection', onCrash);
  },
  remove(_event: string, listener: Listener): void {
    crashListeners.delete(listener);
  },
  /** Mocha listens through `onerror`. */
  of(event: string): unknown[] {
    return event === 'uncaughtException' ? [...crashListeners, page.onerror].filter(Boolean) : [];
  },
};

export const wallTime: typeof NodeSide.wallTime = () => Math.round(performance.timeOrigin + now());
