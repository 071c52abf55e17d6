// Mocha shows an interface neither its run nor its runner, so both `run` methods are wrapped, once. So is
// `loadFilesAsync`. The calls for other root suites pass through untouched.
import type { MochaModule, RunOptions } from './host';
import { makeGrepStateless } from './runner';

/** In a worker it gets the file's events, and elsewhere the number of failures. */
export type RunCallback = (result: never) => void;

type Around = (
  mocha: Mocha,
  proceed: (callback?: RunCallback) => Mocha.Runner,
  callback: RunCallback | undefined,
) => Mocha.Runner | undefined;

type AroundLoading = (mocha: Mocha, proceed: () => Promise<void>) => Promise<void>;

/** Returns what to do with the number of failures before Mocha gets it. */
type RunnerListener = (runner: Mocha.Runner, options: RunOptions) => (failures: number) => number;

interface RunnerPrototype {
  isParallelMode(): boolean;
  run(
    this: Mocha.Runner,
    callback?: (failures: number) => void,
    more?: { options?: RunOptions },
  ): Mocha.Runner;
}

const arounds = new WeakMap<Mocha.Suite, Around[]>();
const aroundsOfLoading = new WeakMap<Mocha.Suite, AroundLoading[]>();
const listeners = new WeakMap<Mocha.Suite, RunnerListener>();
const wrapped = new WeakSet<object>();
const failedStarts = new Set<unknown>();
let isAnyRunCalled = false;

/**
 * Has `around` called in place of `Mocha#run` for a root suite, outside those that were added before it. The main
 * process of a parallel run loads no file, so this is the only point at which an interface meets its Mocha there.
 */
export function aroundRun(host: MochaModule, root: Mocha.Suite, around: Around): void {
  arounds.set(root, [around, ...(arounds.get(root) ?? [])]);
  wrapMocha(host);
}

/** Has `around` called in place of `Mocha#loadFilesAsync` for a root suite, inside those that were added before it. */
export function aroundLoading(host: MochaModule, root: Mocha.Suite, around: AroundLoading): void {
  aroundsOfLoading.set(root, [...(aroundsOfLoading.get(root) ?? []), around]);
  wrapMocha(host);
}

function wrapMocha(host: MochaModule): void {
  if (wrapped.has(host)) return;
  wrapped.add(host);
  const prototype = host.prototype as unknown as {
    run: (this: Mocha, callback?: RunCallback) => Mocha.Runner;
    loadFilesAsync: (this: Mocha, ...args: unknown[]) => Promise<void>;
  };
  const { run, loadFilesAsync } = prototype;
  prototype.loadFilesAsync = function (...args) {
    const chain = aroundsOfLoading.get(this.suite) ?? [];
    const enter = (at: number): Promise<void> =>
      chain[at]?.(this, () => enter(at + 1)) ?? loadFilesAsync.apply(this, args);
    return enter(0);
  };
  prototype.run = function (given) {
    isAnyRunCalled = true;
    const chain = arounds.get(this.suite) ?? [];
    if (chain.length === 0) return run.call(this, given);
    wrapRunner(runnerPrototypeOf(this));
    const enter = (at: number, callback: RunCallback | undefined): Mocha.Runner => {
      const next = chain[at];
      if (!next) return run.call(this, callback);
      return next(this, (other = callback) => enter(at + 1, other), callback) as Mocha.Runner;
    };
    try {
      return enter(0, given);
    } catch (error) {
      return failStart(error);
    }
  };
}

/** Throws on an error that has kept a run from starting, and remembers it. */
export function failStart(error: unknown): never {
  failedStarts.add(error);
  throw error;
}

export function isFailedStart(error: unknown): boolean {
  return failedStarts.has(error);
}

/** Whether Mocha has got past loading its files. */
export function hasRunBeenCalled(): boolean {
  return isAnyRunCalled;
}

/** Calls `listener` with each runner of a root suite, before it starts. */
export function onRunner(host: MochaModule, root: Mocha.Suite, listener: RunnerListener): void {
  listeners.set(root, listener);
  wrapRunner(host.Runner.prototype as unknown as RunnerPrototype);
}

function wrapRunner(prototype: RunnerPrototype): void {
  if (wrapped.has(prototype) || !Object.hasOwn(prototype, 'run')) return;
  wrapped.add(prototype);
  const run = Reflect.get(prototype, 'run');
  prototype.run = function (callback, more) {
    const listener = listeners.get(this.suite);
    if (!listener) return run.call(this, callback, more);
    makeGrepStateless(this);
    const conclude = listener(this, more?.options ?? {});
    const ended = (failures: number): void => {
      const concluded = conclude(failures);
      callback?.(concluded);
    };
    return run.call(this, ended, more);
  };
}

function runnerPrototypeOf(mocha: Mocha): RunnerPrototype {
  // Private: the runner of a parallel run is not exported, and has begun by the time that `Mocha#run` returns it.
  return (mocha as unknown as { _runnerClass: { prototype: RunnerPrototype } })._runnerClass.prototype;
}

/** Whether this Mocha hands its files to workers. With `--jobs 1` it does not, whatever `--parallel` says. */
export function usesWorkers(mocha: Mocha): boolean {
  return runnerPrototypeOf(mocha).isParallelMode();
}
