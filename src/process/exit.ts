// The check at exit. It stands behind everything else, for whatever would let an unfinished run end with 0.
import {
  afterExitListeners,
  beforeFinalExit,
  isExiting,
  listeners,
  NativePromise,
  printError,
} from '../../steps/platform';
import { shared } from '../../steps/shared';
import { takeWarnings } from '../../steps/warnings';
import type { StrayEvent } from '../mocha/failing';
import { reportable } from '../run/verdict';
import { printWarnings } from './ending';
import { isCollectingUnheard } from './unheard';

interface Unfinished {
  /** Returns whether the run has failed. */
  cutShort(exitCode: number): boolean;
  /** The event loop has run dry, or a test has emitted `beforeExit`. */
  noteDrain(): void;
  /** Whether its runner's listener is on the process. A run of an older copy of the package cannot say. */
  listensFor?(event: StrayEvent): boolean;
}

const state = shared('exit', () => ({
  /** Outermost first: a test may itself run Mocha. */
  unfinished: [] as Unfinished[],
  lastEnded: undefined as Unfinished | undefined,
  /** Stands for the run while its files load. */
  loading: undefined as (() => Unfinished | undefined) | undefined,
  hasFailedLate: false,
  lateListeners: [] as { wasGreen: boolean; listener: () => void }[],
  listener: onExit,
  drainListener: onDrain,
}));

const verdict = shared('exit verdict', () => ({
  isSetUp: false,
  isGuarded: false,
  /** Unless it is 0, the process cannot exit with 0. */
  keptCode: 0,
  /** Whether a listener of the user's may be about to answer an uncaught error or a rejection with an exit code. */
  hasStrayError: false,
  hasCommandEnded: false,
  /** Set while the listeners of `uncaughtException` run. It stays set if the error came after the command had ended. */
  uncaught: undefined as { error: unknown } | undefined,
  /** The exit code before any listener of `exit` has changed it. */
  firstExitCode: 0,
  /** Undefined until the check at exit has been made. */
  mustFail: undefined as boolean | undefined,
  firstListener: beforeOtherListeners,
}));

const monitor = shared('uncaught monitor', () => noteUncaught);

/** A program may load the files of several runs at once. One unfinished run is enough to fail the process. */
const expected = new Set<() => Unfinished | undefined>();

export const runs = {
  begin(run: Unfinished): void {
    state.unfinished.push(run);
    listenLast();
  },
  end(run: Unfinished): void {
    state.unfinished = state.unfinished.filter((each) => each !== run);
    state.lastEnded = run;
  },
  /**
   * Runners leave their listeners on the process, and the latest run's is the one to act. But a run may have none,
   * as when it failed to load or has been disposed of. The error is then left to the runs before it.
   */
  isLeftToAnother(run: Unfinished, event: StrayEvent): boolean {
    const latest = [state.lastEnded, ...state.unfinished].findLast(
      (each) => each === run || (each?.listensFor ? each.listensFor(event) : each),
    );
    return latest !== undefined && latest !== run;
  },
  isAnyUnfinished(): boolean {
    return state.unfinished.length > 0;
  },
};

/**
 * Returns a function that takes the expectation back.
 *
 * @param makeRun called at exit. It makes the run that should have begun, unless one has.
 */
export function expectRun(makeRun: () => Unfinished | undefined): () => void {
  expected.add(makeRun);
  state.loading = () => [...expected][0]?.();
  listenLast();
  return () => void expected.delete(makeRun);
}

/** For a command. If the process begins to exit with a failure, no listener of `exit` can turn that into 0. */
export function guardExitCode(): void {
  verdict.isGuarded = true;
  if (verdict.isSetUp) return;
  verdict.isSetUp = true;
  // For a listener that is put before even our first one.
  beforeFinalExit(onCallOfExit);
  listenLast();
}

/** For a command that has set its exit code. If that is a failure, a later `process.exit(0)` cannot undo it. */
export function keepExitCode(): void {
  verdict.hasCommandEnded = true;
  verdict.keptCode ||= currentExitCode();
}

/** For a rejection that is left to the user's listener. That listener may end the process only after the run has ended. */
export function noteStrayError(): void {
  verdict.hasStrayError = verdict.isSetUp;
}

/** For a run that has been reported. Its tests may still set an exit code, which Mocha's listener sets back. */
export function releaseExitCode(): void {
  verdict.isGuarded = false;
}

/** For a failure that comes when the run has been reported. */
export function failAfterEnd(text: string): void {
  printError(`\nError: after the run had ended, ${text}`);
  state.hasFailedLate = true;
}

/**
 * Calls `listener` at exit, if the process has failed since its run was reported.
 *
 * @param wasGreen whether that run passed, so that any exit code but 0 shows a later failure
 */
export function onLateFailure(wasGreen: boolean, listener: () => void): void {
  state.lateListeners.push({ wasGreen, listener });
}

/** Mocha sets the exit code in a listener that it adds when the run ends, and ours must come after that. */
export function listenLast(): void {
  listeners.remove('exit', verdict.firstListener);
  listeners.addFirst('exit', verdict.firstListener);
  listeners.remove('exit', state.listener);
  listeners.add('exit', state.listener);
  listeners.remove('beforeExit', state.drainListener);
  listeners.add('beforeExit', state.drainListener);
  listeners.remove('uncaughtExceptionMonitor', monitor);
  listeners.add('uncaughtExceptionMonitor', monitor);
}

/** A test of the user's own listeners may have removed all that the process had. */
export function restoreExitListener(): void {
  if (!listeners.of('exit').includes(state.listener)) listenLast();
}

function onDrain(): void {
  for (const run of state.unfinished) run.noteDrain();
  if (verdict.hasCommandEnded) afterExitListeners(state.listener);
}

/** An application's listener often ends the process, before the run hears of the error. */
function noteUncaught(error: unknown): void {
  // A program that has run its Mocha and disposed of it decides on its own errors.
  const concernsRun =
    isCollectingUnheard() || runs.isAnyUnfinished() || state.lastEnded?.listensFor?.('uncaughtException');
  if (!verdict.isSetUp && !concernsRun) return;
  noteStrayError();
  verdict.uncaught = { error };
  // An error that a domain takes has been caught.
  const isCaught = process.hasUncaughtExceptionCaptureCallback();
  // If a listener throws the error on, Node ends the process and calls no listener of `exit`.
  if (!isCaught && verdict.hasCommandEnded) return tellLateListeners(true, 1);
  void NativePromise.resolve().then(() => (verdict.uncaught = undefined));
}

function failAfterUncaught(): void {
  const { uncaught } = verdict;
  verdict.uncaught = undefined;
  if (!uncaught || currentExitCode() !== 0) return;
  printError(
    `\nError: The process was about to exit with 0 after an uncaught ${reportable(uncaught.error).stack}`,
  );
  process.exitCode = 1;
}

function beforeOtherListeners(): void {
  if (!isExiting()) return;
  failAfterUncaught();
  verdict.firstExitCode = currentExitCode();
  if (verdict.isGuarded || verdict.hasStrayError) keepExitCode();
  // A listener that calls `process.exit` ends the process before the later listeners run.
  if (!verdict.isSetUp) beforeFinalExit(state.listener);
}

/** Mocha's listener sets the exit code of a green run back to 0, even in a call of `process.exit(1)`. */
function onCallOfExit(): void {
  state.listener();
  if (!isExiting() || !verdict.firstExitCode || currentExitCode() !== 0) return;
  failAfterEnd(`the process was told to exit with ${verdict.firstExitCode}.`);
  process.exitCode = verdict.firstExitCode;
  state.listener();
}

/** It may be called several times, since other code can still run after it. */
function onExit(): void {
  if (!isExiting()) return;
  failAfterUncaught();
  const exitCode = currentExitCode() || verdict.keptCode;
  verdict.mustFail ??= closeRuns(exitCode);
  tellLateListeners(state.hasFailedLate, exitCode);
  if (currentExitCode() === 0 && (exitCode !== 0 || verdict.mustFail)) process.exitCode = exitCode || 1;
}

/** Each listener is called once at most. */
function tellLateListeners(hasFailedLate: boolean, exitCode: number): void {
  const due = state.lateListeners.filter(({ wasGreen }) => hasFailedLate || (wasGreen && exitCode !== 0));
  state.lateListeners = state.lateListeners.filter((each) => !due.includes(each));
  for (const { listener } of due) listener();
}

function currentExitCode(): number {
  // The system keeps the lowest byte.
  return Number(process.exitCode ?? 0) % 256;
}

/** Ends the runs that are unfinished. Returns whether anything has failed. */
function closeRuns(exitCode: number): boolean {
  state.loading?.();
  let failed = state.hasFailedLate;
  for (const run of state.unfinished.toReversed()) failed = run.cutShort(exitCode) || failed;
  const refusal = state.lastEnded && printWarnings(takeWarnings());
  if (!refusal) return failed;
  printError(`Error: ${refusal}`);
  state.hasFailedLate = true;
  return true;
}
