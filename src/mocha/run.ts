// Mocha does not show an interface its run. So four public methods of `Mocha` are wrapped, once in a process. The calls
// for a root suite of another interface pass through untouched.
import type { MochaModule } from './host';
import { runnerClassOf } from './runner';

/** In a worker of `--parallel` it gets the file's events, and elsewhere the number of failures. */
export type RunCallback = (result: never) => void;
/** Goes on to Mocha's own `run`. Without an argument, it keeps the callback. */
export type Proceed = (callback?: RunCallback) => Mocha.Runner;

type AroundRun = (
  mocha: Mocha,
  proceed: Proceed,
  callback: RunCallback | undefined,
) => Mocha.Runner | undefined;
type AroundLoading = (mocha: Mocha, proceed: () => Promise<void>, options?: object) => Promise<void>;
export interface AroundGlobalFixtures {
  setUp(mocha: Mocha, proceed: () => Promise<unknown>): Promise<void>;
  tearDown(proceed: () => Promise<unknown>): Promise<void>;
}

interface Wrappers {
  run: AroundRun[];
  loading: AroundLoading[];
  globalFixtures?: AroundGlobalFixtures;
}

interface Methods {
  run: (this: Mocha, callback?: RunCallback) => Mocha.Runner;
  loadFilesAsync: (this: Mocha, options?: object) => Promise<void>;
  runGlobalSetup: (this: Mocha, context?: object) => Promise<object>;
  runGlobalTeardown: (this: Mocha, context?: object) => Promise<object>;
}

const wrappersByRoot = new WeakMap<Mocha.Suite, Wrappers>();
const wrapped = new WeakSet<MochaModule>();
const failedStarts = new Set<unknown>();
let isAnyRunCalled = false;

/**
 * Has `around` called in place of `Mocha#run` for a root suite, outside those that were added before it. The main
 * process of a parallel run loads no file, so this is the only point at which an interface meets its Mocha there.
 */
export function aroundRun(host: MochaModule, root: Mocha.Suite, around: AroundRun): void {
  wrappersOf(host, root).run.unshift(around);
}

/** Has `around` called in place of `Mocha#loadFilesAsync` for a root suite, inside those that were added before it. */
export function aroundLoading(host: MochaModule, root: Mocha.Suite, around: AroundLoading): void {
  wrappersOf(host, root).loading.push(around);
}

/** Has `around` called in place of `Mocha#runGlobalSetup` and `Mocha#runGlobalTeardown`, for a root suite. */
export function aroundGlobalFixtures(
  host: MochaModule,
  root: Mocha.Suite,
  around: AroundGlobalFixtures,
): void {
  wrappersOf(host, root).globalFixtures = around;
}

function wrappersOf(host: MochaModule, root: Mocha.Suite): Wrappers {
  if (!wrapped.has(host)) wrapMethods(host.prototype as unknown as Methods);
  wrapped.add(host);
  const wrappers = wrappersByRoot.get(root) ?? { run: [], loading: [] };
  wrappersByRoot.set(root, wrappers);
  return wrappers;
}

function wrapMethods(prototype: Methods): void {
  const { run, loadFilesAsync, runGlobalSetup, runGlobalTeardown } = prototype;

  prototype.loadFilesAsync = function (options) {
    const chain = [...(wrappersByRoot.get(this.suite)?.loading ?? [])];
    const enter = (at: number): Promise<void> =>
      chain[at]?.(this, () => enter(at + 1), options) ?? loadFilesAsync.call(this, options);
    return enter(0);
  };

  prototype.run = function (given) {
    isAnyRunCalled = true;
    const chain = [...(wrappersByRoot.get(this.suite)?.run ?? [])];
    if (chain.length === 0) return run.call(this, given);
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

  prototype.runGlobalSetup = async function (context = {}) {
    const proceed = (): Promise<object> => runGlobalSetup.call(this, context);
    await (wrappersByRoot.get(this.suite)?.globalFixtures?.setUp(this, proceed) ?? proceed());
    return context;
  };

  prototype.runGlobalTeardown = async function (context = {}) {
    const proceed = (): Promise<object> => runGlobalTeardown.call(this, context);
    await (wrappersByRoot.get(this.suite)?.globalFixtures?.tearDown(proceed) ?? proceed());
    return context;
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

/** Whether this Mocha hands its files to the workers of `--parallel`. With `--jobs 1` it does not. */
export function usesWorkers(mocha: Mocha): boolean {
  return (runnerClassOf(mocha).prototype as { isParallelMode(): boolean }).isParallelMode();
}
