import type { MochaModule } from './host';

export type Runnable = Mocha.Test | Mocha.Hook;
export type Callback = (error?: unknown) => void;

/** What our reporter needs to know of a hook or test. It is plain data, since it may come from a worker. */
export interface Note {
  /** The steps that ran as this hook, before this test, or as this scenario. */
  steps: StepLine[];
  /** A scenario's steps stand below its title. */
  scenario?: boolean;
  knownFailure?: boolean;
  /** For a row of an outline, its values: `mass: 30, left: 70`. */
  row?: string;
}

export interface StepLine {
  text: string;
  outcome: 'passed' | 'failed' | 'skipped';
  /** In milliseconds, if the step was slow. */
  slow?: number;
}

type Noted = { fredastaire?: Note; serialize(this: Noted): object };

export function noteOf(runnable: object): Note | undefined {
  return (runnable as Noted).fredastaire;
}

export function setNote(runnable: Runnable, note: Note | undefined): void {
  const noted = runnable as unknown as Noted;
  noted.fredastaire = note;
  // Private: under --parallel, only what `serialize()` returns reaches the reporter.
  noted.serialize = serializeWithNote;
}

function serializeWithNote(this: Noted): object {
  return { ...(Object.getPrototypeOf(this) as Noted).serialize.call(this), fredastaire: this.fredastaire };
}

/** The test as it was declared. A retry is a clone, which has none of our marks. */
export function declaredTest(test: Mocha.Test): Mocha.Test {
  // Private: nothing public links a retry to its original.
  return (test as unknown as { retriedTest(): Mocha.Test | undefined }).retriedTest() ?? test;
}

export function currentRetryOf(test: Mocha.Test): number {
  // Mocha documents it, and its types hide it.
  return (test as unknown as { currentRetry(): number }).currentRetry();
}

export function setCurrentRetry(test: Mocha.Test, retry: number): void {
  (test as unknown as { currentRetry(retry: number): void }).currentRetry(retry);
}

// Another installed copy may have defined the setter.
const CALLBACK = Symbol.for('fredastaire.callback');
const ON_BEGIN = Symbol.for('fredastaire.on begin');
const OWN_RUN = Symbol.for('fredastaire.own run');

interface Followed {
  [CALLBACK]?: Callback;
  [ON_BEGIN]?: () => void;
  [OWN_RUN]?: Runnable['run'];
}

/**
 * Private: Mocha's own `run` sets `callback` just before it reads `fn`. By then every plug-in has had its turn. The
 * setter is on the class, since defining it on each hook would cost as much as a step.
 */
export function followCallbacks(host: MochaModule): void {
  const { prototype } = host.Runnable;
  if (Object.hasOwn(prototype, 'callback')) return;
  Object.defineProperty(prototype, 'callback', {
    get(this: Followed): Callback | undefined {
      return this[CALLBACK];
    },
    set(this: Followed, callback: Callback): void {
      this[CALLBACK] = callback;
      this[ON_BEGIN]?.();
    },
    configurable: true,
  });
}

/** For a new hook. V8 turns an object of many fields into a slow dictionary when it gets one more under a symbol. */
export function reserveFields(hook: Mocha.Hook): void {
  (hook as Followed)[CALLBACK] = undefined;
  (hook as Followed)[ON_BEGIN] = undefined;
}

/** Gives a hook or test another `run`. One that a plug-in has put on that very object is kept for `runPlainly`. */
export function replaceRun(runnable: Runnable, run: (this: Runnable, done: Callback) => void): void {
  const followed = runnable as Followed;
  if (!followed[CALLBACK] && Object.hasOwn(runnable, 'run')) followed[OWN_RUN] = Reflect.get(runnable, 'run');
  followed[CALLBACK] ??= ignore;
  runnable.run = run;
}

/**
 * Runs a hook or test as Mocha would have, from inside `interceptRuns`.
 *
 * @param onBegin called after the plug-ins that wrap `Runnable#run`, and before Mocha calls `runnable.fn`
 */
export function runPlainly(runnable: Runnable, done: Callback, onBegin?: () => void): void {
  const followed = runnable as Followed;
  // A plug-in may throw or wait before it calls Mocha's `run`, and `endWith` must work then too.
  followed[CALLBACK] = done;
  followed[ON_BEGIN] = onBegin;
  // Mocha never runs a hook again once it has timed out, and would ignore its end. An isolated suite does.
  runnable.timedOut = false;
  if (followed[OWN_RUN]) followed[OWN_RUN](done);
  else (Object.getPrototypeOf(runnable) as Runnable).run.call(runnable, done);
}

/** Ends a hook or test that is running, as Mocha does on a timeout. */
export function endWith(runnable: Runnable, error?: Error): void {
  // Private: the function that `run` would call in the end.
  runnable.callback?.(error);
}

/**
 * Mocha keeps the callback and the timer of each hook and test until the process ends, and through them, all that
 * its call has touched.
 */
export function letGo(runnable: Runnable): void {
  (runnable as Followed)[ON_BEGIN] = undefined;
  (runnable as Followed)[CALLBACK] = ignore;
  if (runnable.timer) runnable.timer = undefined;
}

function ignore(): void {}

/** Exempts a test whose body is ours from `--async-only`, which is a rule for the user's functions. */
export function allowSync(test: Mocha.Test): void {
  // Private: the runner sets this flag on each test.
  (test as { asyncOnly?: boolean }).asyncOnly = false;
}

/** Under `--allow-uncaught` Mocha throws a test's error on, which a known failure must not be. */
export function catchThrows(test: Mocha.Test): void {
  // Private: the runner sets this flag on each test.
  (test as { allowUncaught?: boolean }).allowUncaught = false;
}

/** Whether Mocha failed a test for how it was written, and not for what it did. These errors have no code. */
export function isRefusalOfMocha({ message }: Error): boolean {
  return /^(--async-only option in use|Resolution method is overspecified|A runnable must be passed)/.test(
    message,
  );
}

/** Sets a timeout without starting its clock, which `timeout()` does on anything that has run. */
export function setLimit(runnable: Runnable, milliseconds: number): void {
  runnable.timeout(milliseconds);
  runnable.clearTimeout();
}

/**
 * A `skip` for a hook or test that takes no `done`, which calls `listener` first. Mocha's only throws, and thrown from a
 * timer that would leave the runnable waiting for its timeout.
 */
export function beforeSkip(listener: () => void): (this: Runnable) => never {
  return function () {
    listener();
    return (Object.getPrototypeOf(this) as Runnable).skip.call(this);
  };
}

const SERVED = Symbol.for('fredastaire.served');
const STRAY = Symbol.for('fredastaire.stray');
const LOST_SET_UP = Symbol('lost setup');

/** For a hook that runs once for each test: the test that it is running for, or last ran for. */
export function servedTest(hook: Runnable): Mocha.Test | undefined {
  return (hook as { [SERVED]?: Mocha.Test })[SERVED];
}

export function setServedTest(hook: Runnable, test: Mocha.Test | undefined): void {
  (hook as { [SERVED]?: Mocha.Test })[SERVED] = test;
}

/** Marks a hook that only carries an error which belongs to no hook or test. */
export function markStray(hook: Mocha.Hook): Mocha.Hook {
  return Object.assign(hook, { [STRAY]: true });
}

export function isStray(runnable: Runnable): boolean {
  // With nothing running, Mocha makes a bare runnable for an uncaught error.
  return STRAY in runnable || !('type' in runnable);
}

/** Marks a hook that stands for the setup of a suite, in which a worker has died. Nothing else is left of that setup. */
export function markLostSetUp(hook: Mocha.Hook): void {
  Object.assign(hook, { [LOST_SET_UP]: true });
}

export function isLostSetUp(hook: Mocha.Hook): boolean {
  return LOST_SET_UP in hook;
}
