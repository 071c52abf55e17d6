// What we need of Node, taken once, as this file loads. Tests fake timers, stub `fs` and `process`, replace
// `Promise` and leave the working directory, and none of that may change how a run goes or ends.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { performance } from 'node:perf_hooks';
import { types } from 'node:util';

export const setTimeout = realTimer('setTimeout');
export const clearTimeout = realTimer('clearTimeout');
export const setImmediate = realTimer('setImmediate');

/** A file of --require may have faked it before we loaded. Sinon's clock, which most tools use, keeps the real one. */
function realTimer<Name extends 'setTimeout' | 'clearTimeout' | 'setImmediate'>(
  name: Name,
): (typeof globalThis)[Name] {
  const timer = globalThis[name];
  const { clock } = timer as { clock?: Record<string, typeof timer> };
  return clock?.[`_${name}`] ?? timer;
}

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

/** These are safe from a stub. mock-fs reaches below them, so any call may fail. */
export const fs = { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync };

/** Under mock-fs a write succeeds, and is gone when the test restores the disk. */
export function isDiskMocked(): boolean {
  return !fs.existsSync(process.execPath);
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

/** In a listener of `exit`: whether the process is really ending. A test of the user's own listener emits the event. */
export function isExiting(): boolean {
  // Private to Node, which has had it since its first releases. A runtime that lacks it is taken at its word.
  return Reflect.get(process, '_exiting') !== false;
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
