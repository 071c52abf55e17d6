// What the engine needs of its platform: Node's side. The browser's is src/browser/platform/.
//
// All of it is taken once, as this file loads. Tests fake timers, stub `fs` and `process`, replace `Promise` and leave
// the working directory, and none of that may change how a run goes or ends.
import type Assert from 'node:assert';
import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { setMaxListeners } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { performance } from 'node:perf_hooks';
import { types } from 'node:util';
import { realTimer } from './real-timer';

export { inspect, isDeepStrictEqual, types } from 'node:util';

/** For the advice in a message, and for what only Node can do: follow code through an `await`. */
export const isBrowser: boolean = false;

export const setTimeout = realTimer('setTimeout');
export const clearTimeout = realTimer('clearTimeout');
export const setImmediate = realTimer('setImmediate');

/** Milliseconds, on a clock that only goes forward. */
export const now = performance.now.bind(performance);

/** Whole milliseconds since 1970. */
export function wallTime(): number {
  return Math.round(performance.timeOrigin + now());
}

export const NativeAbortController = AbortController;

/** The class that `async` functions use, whatever the global is by now. */
export const NativePromise = (async () => {})().constructor as PromiseConstructor;

export const isPromise = types.isPromise;

/** Carries a value from the code that is running to all that it starts. */
export interface Storage<T> {
  getStore(): T | undefined;
  run<Argument, Result>(
    value: T | undefined,
    body: (argument: Argument) => Result,
    argument: Argument,
  ): Result;
  disable(): void;
}

export function createStorage<T>(): Storage<T> {
  return new AsyncLocalStorage<T | undefined>();
}

/** In a listener of the process: the value of the code that made the promise or the timer that failed. */
export function storeOfStrayError<T>(storage: Storage<T>): T | undefined {
  // A storage that is off shows nothing. It is turned on elsewhere, so as to leave the promise's value alone.
  new AsyncResource('fredastaire').runInAsyncScope(() =>
    (storage as AsyncLocalStorage<T | undefined>).enterWith(undefined),
  );
  return storage.getStore();
}

/** Past ten listeners, Node would warn of a leak. */
export function allowManyListeners(signal: AbortSignal): void {
  setMaxListeners(0, signal);
}

/** For a module of Node's that few runs need. Unlike `require`, it works while a test has mocked the disk. */
export const builtInModule: typeof process.getBuiltinModule = process.getBuiltinModule.bind(process);

/** It is slow to load, and only a failure needs it. */
function nodeAssert(): typeof Assert {
  return builtInModule('node:assert');
}

export interface AssertionDetails {
  message: string;
  actual: unknown;
  expected: unknown;
  operator: string;
  /** The stack starts at the caller of this function. */
  stackStartFn: (...args: never[]) => unknown;
}

export function assertionError(details: AssertionDetails): Error {
  return new (nodeAssert().AssertionError)(details);
}

/** Throws the platform's own error for two unequal values, if it has one and sees the difference. */
export function throwFamiliarDiff(actual: unknown, expected: unknown): void {
  const assert: typeof Assert = nodeAssert();
  assert.deepStrictEqual(actual, expected);
}

/** A text as UTF-8, or a copy of bytes. */
export function toBytes(source: string | Uint8Array): Buffer {
  return Buffer.from(source);
}

export function byteLengthOf(source: string | Uint8Array): number {
  return Buffer.byteLength(source);
}

export function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

export function isBuffer(value: object): boolean {
  return Buffer.isBuffer(value);
}

export function decodeLatin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('latin1');
}

/** These are safe from a stub. mock-fs reaches below them, so any call may fail. */
export const fs = { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync };

/** Under mock-fs a write succeeds, and is gone when the test restores the disk. */
export function isDiskMocked(): boolean {
  return !fs.existsSync(process.execPath);
}

/** The variables of the environment, as they are now. */
export function variables(): Record<string, string | undefined> {
  return process.env;
}

export function isExistingPath(path: string): boolean {
  return fs.existsSync(path);
}

/** Makes a folder, and those around it. Node's `recursive` never returns where a folder exists and takes no other. */
export function makeFolder(path: string): void {
  if (fs.existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    fs.mkdirSync(path);
  } catch (error) {
    // Another worker may have been quicker.
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

export const exit = process.exit.bind(process);

/** Makes the process exit with a failure, whenever it ends. */
export function failProcess(): void {
  process.exitCode ||= 1;
}

/** In a listener of `exit`: whether the process is really ending. A test of the user's own listener emits the event. */
export function isExiting(): boolean {
  // Private to Node, which has had it since its first releases. A runtime that lacks it is taken at its word.
  return Reflect.get(process, '_exiting') !== false;
}

/** Has `check` called when `process.exit` is about to end the process. It may change the exit code. */
export function beforeFinalExit(check: () => void): void {
  const withCheck = (reallyExit: unknown): unknown => {
    if (typeof reallyExit !== 'function') return reallyExit;
    return (code: number): void => {
      check();
      reallyExit.call(process, Number(process.exitCode ?? 0) || code);
    };
  };
  // Private to Node. `process.exit` calls it last, however that was imported.
  let current = withCheck(Reflect.get(process, 'reallyExit'));
  // Libraries such as signal-exit wrap it too, and later put back the function that they found.
  Reflect.defineProperty(process, 'reallyExit', {
    get: () => current,
    set: (value: unknown) => (current = withCheck(value)),
  });
}

/** For the events of `process`. */
export const listeners = {
  add: process.on.bind(process),
  addFirst: process.prependListener.bind(process) as (
    event: string,
    listener: (...args: never[]) => void,
  ) => void,
  remove: process.off.bind(process),
  of: process.listeners.bind(process) as (event: string) => unknown[],
  /** A listener that was added with `once` keeps its wrapper here. */
  rawOf: process.rawListeners.bind(process) as (event: string) => unknown[],
};

export const kill = process.kill.bind(process);

const writeToStandardError = process.stderr.write.bind(process.stderr);

export function printError(text: string): void {
  writeToStandardError(`${text}\n`);
}

let directory = '/';
noteWorkingDirectory();

/** The working directory as it was before any test ran. */
export function workingDirectory(): string {
  return directory;
}

/** A program may change its directory between loading this package and starting Mocha. */
export function noteWorkingDirectory(): void {
  try {
    directory = process.cwd();
  } catch {
    // It has been removed, so the last one known stands.
  }
}
