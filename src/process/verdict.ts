// What decides the exit code. The verdict starts green. Once it is red, nothing makes it green again, and the process
// cannot exit with 0. It turns red when:
//   - a run or a command ends with a failure
//   - the process ends before a run has
//   - something fails after the run has been reported
//   - an error is uncaught, and no run reports it
import { beforeFinalExit, isExiting, listeners, NativePromise, printError } from '../../steps/platform';
import { shared } from '../../steps/shared';
import { takeWarnings } from '../../steps/warnings';
import { reportable } from '../run/failure';
import { printWarnings } from './ending';
import { runs, type OpenRun } from './runs';

/**
 * Whose the process is.
 * - `program`: a program's that uses Mocha. It sets its own exit code.
 * - `command`: Mocha's command or ours. An exit code other than 0 counts, whoever has set it.
 * - `reported`: the same, once its run has been reported. As in Mocha, a code that a test has left behind does not count.
 */
type Stage = 'program' | 'command' | 'reported';

class Verdict {
  /** 0 while the verdict is green. */
  private exitCode = 0;
  private stage: Stage = 'program';
  /** The exit code before any listener of `exit` has changed it. */
  private codeAtExit = 0;
  private hasClosedRuns = false;

  /** The first uncaught error that no run has taken. */
  private uncaught: { error: unknown } | undefined = undefined;
  private isLoading = false;
  /** Whether a listener of the user's may answer an uncaught error or a rejection with an exit code. */
  private hasStrayError = false;

  private readonly expectedRuns = new Set<() => OpenRun | undefined>();
  private lateListeners: { wasGreen: boolean; listener: () => void }[] = [];

  beginCommand(): void {
    if (this.stage === 'program') beforeFinalExit(this.checkCallOfExit);
    this.stage = 'command';
    this.listen();
  }

  /** The files of a run begin to load. No runner listens yet, so an uncaught error is kept for the run. */
  beginLoading(): void {
    this.isLoading = true;
    this.listenForUncaught();
  }

  /** Turns red if `process.exitCode` is a failure. */
  keepExitCode(): void {
    this.exitCode ||= currentExitCode();
  }

  /** The command has reported its run, and has set its exit code. */
  endCommand(): void {
    this.keepExitCode();
    this.stage = 'reported';
  }

  /**
   * The process must not end before a run has begun. Returns a function that takes the expectation back.
   *
   * @param makeRun called at exit. It makes the run that should have begun, unless one has.
   */
  expectRun(makeRun: () => OpenRun | undefined): () => void {
    this.expectedRuns.add(makeRun);
    this.listen();
    return () => void this.expectedRuns.delete(makeRun);
  }

  /** For a run, which must then report the error. */
  takeUncaught(): { error: unknown } | undefined {
    const { uncaught } = this;
    this.uncaught = undefined;
    this.isLoading = false;
    return uncaught;
  }

  /** For a rejection that is left to the user's listener. */
  noteStrayError(): void {
    this.hasStrayError = true;
  }

  /** For a failure that comes when the run has been reported. */
  failLate(text: string): void {
    printError(`\nError: after the run had ended, ${text}`);
    this.turnRedLate();
  }

  /**
   * Calls `listener` once, if something fails after a run has been reported.
   *
   * @param wasGreen whether that run passed, so that any exit code but 0 shows a later failure
   */
  onLateFailure(wasGreen: boolean, listener: () => void): void {
    this.lateListeners.push({ wasGreen, listener });
  }

  /** Call it again when a run has ended. Mocha adds a listener that sets the exit code then, and ours must follow it. */
  listen(): void {
    listeners.remove('exit', this.noteExit);
    listeners.remove('exit', this.check);
    listeners.remove('beforeExit', this.noteDrain);
    listeners.addFirst('exit', this.noteExit);
    listeners.add('exit', this.check);
    listeners.add('beforeExit', this.noteDrain);
    this.listenForUncaught();
  }

  private listenForUncaught(): void {
    listeners.remove('uncaughtExceptionMonitor', this.noteUncaught);
    listeners.add('uncaughtExceptionMonitor', this.noteUncaught);
  }

  private readonly noteDrain = (): void => runs.unfinished.forEach((run) => run.noteDrain());

  /** It is called before any listener of `uncaughtException`. An application's listener often ends the process. */
  private readonly noteUncaught = (error: unknown): void => {
    // A program that has run its Mocha and disposed of it decides on its own errors.
    const isOurs =
      this.stage !== 'program' ||
      this.isLoading ||
      runs.isAnyUnfinished() ||
      runs.lastEnded?.listensFor('uncaughtException');
    if (!isOurs || this.uncaught) return;
    this.hasStrayError = true;
    this.uncaught = { error };
    // An error that a domain takes has been caught.
    if (
      process.hasUncaughtExceptionCaptureCallback() ||
      runs.unfinished.some((run) => run.answersForUncaught)
    ) {
      void NativePromise.resolve().then(() => (this.uncaught = undefined));
    } else if (this.stage === 'reported') {
      // If a listener throws the error on, Node ends the process and calls no listener of `exit`.
      this.tellLateListeners(() => true);
    }
  };

  /** The first listener of `exit`. */
  private readonly noteExit = (): void => {
    if (!isExiting()) return;
    this.failForUncaught();
    this.codeAtExit = currentExitCode();
    if (this.stage === 'command' || (this.stage === 'reported' && this.hasStrayError)) this.keepExitCode();
    // A listener that calls `process.exit` ends the process before the later listeners run.
    if (this.stage === 'program') beforeFinalExit(this.check);
  };

  /** The last listener of `exit`. It may be called several times, since other code can still run after it. */
  private readonly check = (): void => {
    if (!isExiting()) return;
    this.failForUncaught();
    const exitCode = currentExitCode() || this.exitCode;
    if (!this.hasClosedRuns) this.closeRuns(exitCode);
    if (exitCode !== 0) this.tellLateListeners((wasGreen) => wasGreen);
    if (currentExitCode() === 0 && this.exitCode !== 0) process.exitCode = this.exitCode;
  };

  /** Mocha's listener sets the exit code of a green run back to 0, even in a call of `process.exit(1)`. */
  private readonly checkCallOfExit = (): void => {
    this.check();
    if (!isExiting() || this.codeAtExit === 0 || currentExitCode() !== 0) return;
    this.exitCode = process.exitCode = this.codeAtExit;
    this.failLate(`the process was told to exit with ${this.codeAtExit}.`);
  };

  private failForUncaught(): void {
    const uncaught = this.takeUncaught();
    if (!uncaught || currentExitCode() !== 0) return;
    printError(
      `\nError: The process was about to exit with 0 after an uncaught ${reportable(uncaught.error).stack}`,
    );
    this.exitCode ||= 1;
    process.exitCode = 1;
  }

  private closeRuns(exitCode: number): void {
    this.hasClosedRuns = true;
    // A program may load the files of several runs at once. One unfinished run is enough to fail the process.
    [...this.expectedRuns][0]?.();
    for (const run of runs.unfinished.toReversed()) {
      if (run.cutShort(exitCode)) this.exitCode ||= exitCode || 1;
    }
    const refusal = runs.lastEnded && printWarnings(takeWarnings());
    if (!refusal) return;
    printError(`Error: ${refusal}`);
    this.turnRedLate();
  }

  private turnRedLate(): void {
    this.exitCode ||= 1;
    this.tellLateListeners(() => true);
  }

  private tellLateListeners(isDue: (wasGreen: boolean) => boolean): void {
    const all = this.lateListeners;
    this.lateListeners = all.filter(({ wasGreen }) => !isDue(wasGreen));
    for (const { wasGreen, listener } of all) if (isDue(wasGreen)) listener();
  }
}

function currentExitCode(): number {
  // The system keeps the lowest byte.
  return Number(process.exitCode ?? 0) % 256;
}

export const verdict = shared('verdict', () => new Verdict());
