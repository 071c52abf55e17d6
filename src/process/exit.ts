// The check at exit. It stands behind everything else, for whatever would let an unfinished run end with 0.
import { exit, failProcess, isExiting, listeners, printError } from '../../steps/platform';
import { shared } from '../../steps/shared';
import { takeWarnings } from '../../steps/warnings';
import { printWarnings } from './ending';

interface Unfinished {
  /** Returns whether the run has failed. */
  cutShort(exitCode: number): boolean;
  /** The event loop has run dry, or a test has emitted `beforeExit`. */
  noteDrain(): void;
}

const state = shared('exit', () => ({
  /** Outermost first: a test may itself run Mocha. */
  unfinished: [] as Unfinished[],
  lastEnded: undefined as Unfinished | undefined,
  /** Stands for the run while the command loads its files. */
  loading: undefined as (() => Unfinished | undefined) | undefined,
  hasFailedLate: false,
  lateListeners: [] as { wasGreen: boolean; listener: () => void }[],
  listener: onExit,
  drainListener: onDrain,
}));

const verdict = shared('exit verdict', () => ({
  /** The run of a command has ended, and has failed. */
  hasRunFailed: false,
  /** Undefined until the check at exit has been made. */
  mustFail: undefined as boolean | undefined,
  firstListener: beforeOtherListeners,
}));

export const runs = {
  begin(run: Unfinished): void {
    state.unfinished.push(run);
    listenLast();
  },
  end(run: Unfinished): void {
    state.unfinished = state.unfinished.filter((each) => each !== run);
    state.lastEnded = run;
  },
  /** Runners leave their listeners on the process, and only one is to act. */
  isLatest(run: Unfinished): boolean {
    return run === (state.unfinished.at(-1) ?? state.lastEnded);
  },
  isAnyUnfinished(): boolean {
    return state.unfinished.length > 0;
  },
};

/** @param makeRun called at exit. It makes the run that should have begun, unless one has. */
export function expectRun(makeRun: () => Unfinished | undefined): void {
  state.loading = makeRun;
  listenLast();
}

/**
 * For the failed run of a command. Mocha sets the exit code only in a listener of `exit`. That listener never runs if
 * a test has left `process.on` stubbed, or if an earlier listener ends the process.
 */
export function failCommand(): void {
  verdict.hasRunFailed = true;
  failProcess();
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
}

/** A test of the user's own listeners may have removed all that the process had. */
export function restoreExitListener(): void {
  if (!listeners.of('exit').includes(state.listener)) listenLast();
}

function onDrain(): void {
  for (const run of state.unfinished) run.noteDrain();
}

/** A listener that calls `process.exit` ends the process before the later listeners run. So that call makes our check. */
function beforeOtherListeners(): void {
  if (!isExiting()) return;
  Reflect.set(process, 'exit', (code?: number | string | null) => {
    process.exitCode = code ?? process.exitCode;
    state.listener();
    exit();
  });
}

function onExit(): void {
  if (!isExiting()) return;
  // The system keeps the lowest byte.
  const exitCode = Number(process.exitCode ?? 0) % 256;
  verdict.mustFail ??= closeRuns(exitCode);
  if (exitCode === 0 && verdict.mustFail) process.exitCode = 1;
}

/** Ends the runs that are unfinished. Returns whether anything has failed. */
function closeRuns(exitCode: number): boolean {
  state.loading?.();
  let failed = state.hasFailedLate || verdict.hasRunFailed;
  for (const run of state.unfinished.toReversed()) failed = run.cutShort(exitCode) || failed;
  const refusal = state.lastEnded && printWarnings(takeWarnings());
  if (refusal) printError(`Error: ${refusal}`);
  for (const { wasGreen, listener } of state.lateListeners) {
    if (state.hasFailedLate || refusal || (wasGreen && exitCode !== 0)) listener();
  }
  return failed || Boolean(refusal);
}
