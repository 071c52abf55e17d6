import { codedError, messageOf } from '../../steps/errors';
import { exit, printError } from '../../steps/platform';
import { innermostRunning } from '../../steps/running/frame';
import {
  beginWork,
  endWork,
  holdSignals,
  receivedSignal,
  releaseSignals,
  restoreSignalListeners,
  type Interruptible,
  type Signal,
} from '../../steps/running/signals';
import { showSite } from '../../steps/site';
import { lineOf } from '../../steps/use';
import { takeMistakes } from '../../steps/warnings';
import type { MochaModule } from '../mocha/host';
import type { Proceed, RunCallback } from '../mocha/run';
import { markStray, type Runnable } from '../mocha/runnable';
import { extraHook } from '../mocha/runner';
import { Addresses } from '../run/addresses';
import type { Call } from '../run/call';
import { EventStream } from '../run/events';
import { noteRow } from '../run/example-rows';
import { reportable } from '../run/failure';
import { spareReporter } from '../run/masked-output';
import {
  announceRun,
  type Follower,
  type Observer,
  type ResultEvent,
  type Role,
  type RunContext,
} from '../run/observers';
import { reduceError } from '../run/reduce-error';
import { emitResult } from '../run/result-events';
import type { RunnerHost } from '../run/runner';
import type { Runner } from '../run/runner-interface';
import {
  doesUserHearRejections,
  forgetOnceListener,
  hearRejectionsFirst,
  isListening,
  markListeners,
  rememberListener,
} from './listeners';
import { runs, type OpenRun, type StrayEvent } from './runs';
import { onRejection, onUncaught } from './stray-errors';
import { followSignals, isSignalForTest } from './test-signals';
import { verdict } from './verdict';

/**
 * One run in one process, from `Mocha#run` to its callback. It hosts the runner, and makes the events. A subclass says
 * where the events go, and how the run ends.
 */
export abstract class Run implements RunContext, RunnerHost, OpenRun, Interruptible {
  readonly events = new EventStream();
  readonly addresses: Addresses;
  readonly observers: Observer[] = [];
  protected readonly followers: Follower[] = [];

  protected runner: Runner | undefined = undefined;
  /** `tested` is the time of the global teardown. */
  protected phase: 'waiting' | 'testing' | 'tested' | 'over' = 'waiting';
  protected brokenBy: unknown = undefined;
  /** A test may itself run Mocha. */
  private readonly isOutermost = !runs.isAnyUnfinished();
  /** Set when the event loop runs dry, with the call that the run had got to. */
  private drained: { at: Call | undefined } | undefined = undefined;

  constructor(
    protected readonly host: MochaModule,
    root: Mocha.Suite,
    readonly mocha: Mocha | undefined,
    readonly role: Role,
  ) {
    this.addresses = new Addresses(root);
    announceRun(root, this);
    runs.begin(this);
    verdict.listen();
    beginWork(this);
    if (role.runsTests) followSignals();
    // A process that runs no test has no endless loop to fear, so it can always listen for signals.
    if (!role.runsTests || this.observers.some(({ writes }) => writes)) holdSignals(this);
  }

  /** Has Mocha run, and calls `callback` in the end. */
  abstract start(proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner;

  abstract cutShort(exitCode: number): boolean;

  /** For a run that ends in a throw. */
  abstract giveUp(reason: string): void;

  observe(observer: Observer): void {
    this.observers.push(observer);
  }

  follow(follower: Follower): void {
    this.followers.push(follower);
  }

  get call(): Call | undefined {
    return this.runner?.call;
  }

  attach(runner: Runner): boolean {
    this.runner = runner;
    markListeners(runner);
    spareReporter(runner);
    this.reportUncaught('before the first test');
    runner.once('start', () => {
      this.phase = 'testing';
      // Now, since a test that runs Mocha itself would take them for its own.
      for (const mistake of takeMistakes()) this.addProblem(mistake);
    });
    runner.prependOnceListener('end', () => (this.phase = 'tested'));
    restoreListenersAfterSuites(runner);
    for (const observer of this.observers) observer.start?.(runner);
    // A worker may be handed its next file before the main process has heard of the signal.
    const signal = receivedSignal();
    if (signal) this.stop(signal);
    return true;
  }

  // ---- Results

  result(event: ResultEvent, runnable: Runnable, error: Error | undefined): void {
    if (event === 'pass' || event === 'fail' || event === 'pending') noteRow(runnable);
    for (const observer of this.observers) observer.result?.(event, runnable, error);
    if (error) reduceError(this.host, error, this.runner?.options ?? {});
    emitResult(this, event, runnable, error);
  }

  /** Reports a failure that belongs to no running hook or test. */
  reportBeside(what: string, thrown: Error): void {
    const error = reportable(thrown);
    const { runner, phase } = this;
    if (runner && phase === 'testing') {
      runner.fail(markStray(extraHook(this.host, runner.suite, what)), error);
    } else if (phase === 'over') verdict.failLate(`${what}: ${error.stack}`);
    else this.addProblem(`${what}: ${error.stack}`);
  }

  /** For what fails the run, and is no failure of a hook or test. */
  addProblem(text: string): void {
    this.events.emit({ type: 'problem', text });
  }

  noteBreak(error: unknown): void {
    this.brokenBy ??= error;
  }

  // ---- Errors that reach the process

  get answersForUncaught(): boolean {
    return this.runner !== undefined;
  }

  /** Whether the process has no other work once this run is over. */
  protected get endsWithProcess(): boolean {
    return false;
  }

  listensFor(event: StrayEvent): boolean {
    return this.runner !== undefined && isListening(this.runner, event);
  }

  uncaught(error: unknown, leaveToMocha: (error: unknown) => void): void {
    if (this.phase === 'testing' && !this.runner?.allowUncaught) return onUncaught(this, error);
    if (this.phase === 'over' && runs.isLeftToAnother(this, 'uncaughtException')) return;
    if (this.phase === 'over' && this.endsWithProcess) {
      // Mocha would throw it on, and Node would then end the process with no word to the reports.
      this.reportBeside('an error was uncaught', error as Error);
      exit(1);
    }
    try {
      leaveToMocha(error);
    } catch (crash) {
      // Node now ends the process, and calls no listener of its exit.
      if (this.phase !== 'over') this.giveUp(`It crashed: ${messageOf(crash)}`);
      throw crash;
    }
  }

  rejected(reason: unknown, promise: Promise<unknown>): void {
    if (runs.isLeftToAnother(this, 'unhandledRejection')) return;
    if (doesUserHearRejections()) verdict.noteStrayError();
    onRejection(this, reason, promise);
    forgetOnceListener();
  }

  /** Reports an uncaught error that came while no runner listened. */
  protected reportUncaught(when: string): void {
    const uncaught = this.isOutermost && verdict.takeUncaught();
    if (uncaught) this.reportBeside(`an error was uncaught ${when}`, uncaught.error as Error);
  }

  // ---- Signals

  interrupt(signal: Signal): void {
    this.stop(signal);
  }

  isForTest(signal: Signal): boolean {
    return this.role.runsTests && isSignalForTest(signal, this.call);
  }

  protected stop(signal: Signal): void {
    this.runner?.interrupt(interruptionBy(signal));
  }

  protected announce(signal: Signal): void {
    printError(`\n${signal}${this.position()}. Cleaning up; send it again to stop at once.`);
  }

  // ---- The end

  noteDrain(): void {
    this.drained = { at: this.call };
  }

  /** Whether the process is ending because it has nothing left to wait for. */
  protected get isDrained(): boolean {
    return this.drained !== undefined && this.drained.at === this.call;
  }

  /** People call `process.exit(0)` in a last root hook, or in a global teardown. That ends the run in good order. */
  protected isMeantExit(exitCode: number): boolean {
    const isPastTests = this.phase === 'tested' || Boolean(this.runner?.isPastTests);
    return isPastTests && exitCode === 0 && !this.isDrained && !this.brokenBy && !receivedSignal();
  }

  /** Says that the process is ending before the run has, and returns that text. */
  protected reportEarlyExit(exitCode: number): string {
    const cause = this.brokenBy ? `\nIt was stopped by ${reportable(this.brokenBy).stack}` : '';
    const reason = `The process ended before the run did${this.position()}.${cause}`;
    // A file that fails to load has been reported by Mocha.
    if (exitCode === 0 || this.runner) printError(`\nError: ${reason}`);
    return reason;
  }

  /** Calls a method of each observer. A throw fails the run, and the other observers are still called. */
  protected tellObservers(tell: (observer: Observer) => void): void {
    for (const observer of this.observers) {
      try {
        tell(observer);
      } catch (error) {
        this.addProblem(messageOf(error));
      }
    }
  }

  /** Has the observers emit their last events. */
  protected close(incomplete: string | undefined): void {
    this.tellObservers((observer) => observer.close?.(incomplete));
    this.phase = 'over';
    // A run that is cut short has failed already, and its error is not to fail the next run.
    if (this.isOutermost) verdict.takeUncaught();
    if (this.isOutermost && this.runner) hearRejectionsFirst(this.runner);
    runs.end(this);
    endWork(this);
    releaseSignals(this);
  }

  private position(): string {
    if (this.phase === 'tested') return ', after its tests';
    if (this.call) return `, ${whereabouts(this.call)}`;
    return this.role.runsTests && this.phase === 'waiting' ? ', before any test had begun' : '';
  }
}

export function interruptionBy(signal: Signal): Error {
  return codedError('INTERRUPTED', `The run was interrupted by ${signal}.`);
}

/** When an outermost suite ends, a test that only borrows the listeners of the process has given them back. */
function restoreListenersAfterSuites(runner: Runner): void {
  let restoreRunnersListener: (() => void) | undefined;
  runner.on('suite', (suite) => {
    if (suite.parent?.root) restoreRunnersListener = rememberListener(runner);
  });
  runner.on('suite end', (suite) => {
    if (!suite.parent?.root) return;
    restoreSignalListeners();
    restoreRunnersListener?.();
  });
}

/** Where a run is, by its latest call, for the message of a run that is cut short. */
function whereabouts(call: Call): string {
  const title = (call.test ?? call.runnable.parent)?.fullTitle();
  const owner = title ? `"${title}"` : 'the root suite';
  const use = call.running ? (innermostRunning(call) ?? call.step)?.use : undefined;
  if (use) return `in the step "${lineOf(use)}" (${showSite(use.site)}) of ${owner}`;
  const what = call.purpose === 'test' ? `the test ${owner}` : `${call.name} of ${owner}`;
  return `${call.running ? 'in' : 'after'} ${what}`;
}
