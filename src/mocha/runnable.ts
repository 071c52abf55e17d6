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
  /** On GitHub Actions, for one that has failed: where it is declared. */
  place?: { file: string; line: number };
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

/** The error that a hook has given to `this.test.error()`. Mocha then no longer sees it. */
export function takeGivenError(hook: Mocha.Hook): Error | undefined {
  // With no argument, this gives the error and forgets it.
  return (hook.error() as Error | null | undefined) ?? undefined;
}

/** As Mocha does, adds to a hook's title the test that it runs for, or else its suite. */
export function titleHook(hook: Mocha.Hook): void {
  const { ctx, parent } = hook;
  hook.originalTitle ??= hook.title;
  hook.title = ctx?.currentTest
    ? `${hook.originalTitle} for "${ctx.currentTest.title}"`
    : `${hook.originalTitle} in "${parent?.title || (parent?.root ? '{root}' : '')}"`;
}

/** Exempts a test whose body is ours from `--async-only`, which is a rule for the user's functions. */
export function allowSync(test: Mocha.Test): void {
  // Private: the runner sets this flag on each test.
  (test as { asyncOnly?: boolean }).asyncOnly = false;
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

/** For a hook or test that has ended. Mocha keeps its callback and timer, and through them, all that it has touched. */
export function release(runnable: Runnable): void {
  runnable.callback = doNothing;
  runnable.clearTimeout();
  runnable.timer = undefined;
}

function doNothing(): void {}

/** Private: Mocha makes its error for a timeout with this, in its timer and again when a hook or test has taken too long. */
type Timed = { _timeoutError?: (limit: number) => Error | undefined };

/**
 * Takes the timing of a hook or test from Mocha, until the function that it returns is called.
 *
 * @param restart called where Mocha would start its timer. It gets a function that ends the hook or test with a timeout.
 * @param isLate whether the hook or test has taken too long, once it has ended
 */
export function takeOverTimer(
  runnable: Runnable,
  restart: (timeOut: () => void) => void,
  isLate: () => boolean,
): () => void {
  const timed = runnable as unknown as Timed;
  const timeoutError = timed._timeoutError?.bind(runnable);
  const timeOut = (): void => {
    runnable.callback?.(timeoutError?.(runnable.timeout()));
    runnable.timedOut = true;
  };
  runnable.clearTimeout();
  // `timeout(ms)` starts the timer anew only if there is one.
  runnable.timer ??= -1;
  runnable.resetTimeout = () => restart(timeOut);
  timed._timeoutError = (limit) => (isLate() ? timeoutError?.(limit) : undefined);
  restart(timeOut);
  return () => {
    Reflect.deleteProperty(runnable, '_timeoutError');
    Reflect.deleteProperty(runnable, 'resetTimeout');
  };
}

/** For a hook or test whose code keeps the time itself. */
export function switchOffTimer<Untimed extends Runnable>(runnable: Untimed): Untimed {
  // Mocha 12 starts a timer even for no limit, which would keep a run that has stalled alive for weeks.
  runnable.resetTimeout = () => {};
  return runnable.timeout(0) as Untimed;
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

const SITE = Symbol.for('fredastaire.site');
type Sited = { [SITE]?: object };

/** The stack of the call that declared a hook or test, if it was kept. A project's copy inherits it. */
export function siteOf(runnable: Runnable): object | undefined {
  return ((runnable.type === 'test' ? declaredTest(runnable) : runnable) as Sited)[SITE];
}

export function setSite(runnable: Runnable, site: object): void {
  (runnable as Sited)[SITE] = site;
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
