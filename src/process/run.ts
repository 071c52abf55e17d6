import { codedError, fieldOf, messageOf } from '../../steps/errors';
import { exit, printError, restoreGlobalProcess } from '../../steps/platform';
import {
  beginWork,
  endWork,
  holdSignals,
  interruptAll,
  receivedSignal,
  releaseSignals,
  restoreSignalListeners,
  type Interruptible,
  type Signal,
} from '../../steps/running/signals';
import { addSecrets } from '../../steps/secrets/environment';
import { addWarning, takeMistakes, takeWarnings, type Warning } from '../../steps/warnings';
import { isMochaCommand } from '../mocha/command';
import {
  doesUserHearRejections,
  fail,
  guardFailing,
  hearRejectionsFirst,
  isListening,
  rememberListener,
  showFailuresInTree,
  takeStrayErrors,
  type StrayEvent,
} from '../mocha/failing';
import type { MochaModule, RunOptions } from '../mocha/host';
import { isLostWorker, makeErrorsSendable, onMessage, onSecrets, Workers } from '../mocha/parallel';
import { markStray } from '../mocha/runnable';
import { extraHook } from '../mocha/runner';
import type { Call } from '../run/call';
import { Dispatcher, type DispatchHost } from '../run/dispatcher';
import { spareReporter } from '../run/masked-output';
import { prepareFailures } from '../run/prepare-failures';
import { endRun } from './ending';
import { failAfterEnd, noteStrayError, restoreExitListener, runs } from './exit';
import { makeObservers, type Addressed, type Observer, type PieceSource, type Role } from '../run/observers';
import { onRejection, onUncaught } from './stray-errors';
import { followSignals, isSignalForTest } from './test-signals';
import { collectUnheard, takeUnheard } from './unheard';
import { reportable } from '../run/verdict';
import { whereabouts } from './whereabouts';

/** What a worker tells the main process of one file. */
export interface WorkerMessage {
  warnings: Warning[];
  problems: string[];
  signal: Signal | undefined;
  /** By the name of each observer. */
  data: Record<string, unknown>;
}

/** The workers of a main process. */
export interface Crew {
  /** No more work starts, and each worker stops its own and cleans up. */
  interrupt(signal: Signal): void;
  kill(): void;
}

/** What the setting `workers` makes of a process. */
export interface PoolSide {
  readonly role: 'main' | 'worker';
  attach(run: Run, runner: Mocha.Runner): Crew | undefined;
  /** The run is over in this process. */
  finish(problems: string[]): void;
  /** In a worker: the process is ending before its run has. */
  cutShort?(exitCode: number, isDrained: boolean): void;
}

/** One run of Mocha in one process, from `Mocha#run` to its callback. It sees to it that the run ends honestly. */
export class Run implements DispatchHost, Interruptible {
  readonly observers: Observer[];
  /** What to do when a signal finds the run waiting for something that may never come. */
  onStuck: (() => void) | undefined = undefined;
  private readonly observersByName: Map<string, Observer>;
  private phase: 'waiting' | 'testing' | 'tested' | 'over' = 'waiting';
  private runner: Mocha.Runner | undefined = undefined;
  private options: RunOptions = {};
  private dispatcher: Dispatcher | undefined = undefined;
  private workers: Crew | undefined = undefined;
  private prepareErrors: (() => void) | undefined = undefined;
  private readonly problems = new Set<string>();
  /** A test may itself run Mocha. */
  private readonly isOutermost = !runs.isAnyUnfinished();
  /** The exit code of the first worker of Mocha's `--parallel` that exited with a failure. */
  private workerExitCode = 0;
  private brokenBy: unknown = undefined;
  /** Set when the event loop runs dry, with the call that the run had got to. */
  private drained: { at: Call | undefined } | undefined = undefined;

  constructor(
    private readonly host: MochaModule,
    root: Mocha.Suite,
    private readonly role: Role,
    mocha: Mocha | undefined,
    private readonly side?: PoolSide,
  ) {
    this.observersByName = makeObservers(root, role, mocha);
    this.observers = [...this.observersByName.values()];
    runs.begin(this);
    beginWork(this);
    if (this.isOutermost) collectUnheard();
    if (role !== 'main') followSignals();
    // The main process of a parallel run has no test that could keep it from hearing a signal.
    if (role === 'main' || this.observers.some(({ writes }) => writes)) holdSignals(this);
  }

  get call(): Call | undefined {
    return this.dispatcher?.call;
  }

  attach(runner: Mocha.Runner, options: RunOptions): void {
    this.runner = runner;
    this.options = options;
    // Our observers and a reporter or two would pass the number at which Node warns of a leak.
    runner.setMaxListeners(0);
    guardFailing(runner);
    spareReporter(runner);
    prepareFailures(this.host, runner, options);
    showFailuresInTree(runner);
    takeStrayErrors(
      runner,
      (error, original) => this.uncaught(error, original),
      (reason, promise) => this.rejected(reason, promise),
    );
    this.reportUnheard('before the first test');
    runner.once('start', () => {
      this.phase = 'testing';
      // Now, since a test that runs Mocha itself would take them for its own.
      for (const mistake of takeMistakes()) this.problems.add(mistake);
    });
    runner.prependOnceListener('end', () => {
      this.phase = 'tested';
      if (this.isOutermost) restoreGlobalProcess();
    });
    restoreListenersAfterSuites(runner);
    if (this.role !== 'main') this.dispatcher = new Dispatcher(this.host, runner, options, this);
    if (this.side) this.workers = this.side.attach(this, runner);
    else if (this.role === 'main') this.followWorkers(runner);
    else if (this.role === 'worker') this.prepareErrors = makeErrorsSendable(runner);
    for (const observer of this.observers) observer.start?.(runner);
    // A worker may be handed its next file before the main process has heard of the signal.
    const signal = receivedSignal();
    if (signal) this.stop(signal);
  }

  /** Reports a failure that belongs to no running hook or test. */
  reportBeside(what: string, thrown: Error): void {
    const error = reportable(thrown);
    const { runner, phase } = this;
    if (runner && phase === 'testing') {
      return fail(runner, markStray(extraHook(this.host, runner, what)), error);
    }
    const text = `${what}: ${error.stack}`;
    if (phase === 'over') failAfterEnd(text);
    else this.problems.add(text);
  }

  /** For what fails the run, and is no failure of a hook or test. */
  addProblem(problem: string): void {
    this.problems.add(problem);
  }

  /** In a worker of the setting `workers`. Undefined if no observer has anything new. */
  takePieces(addressOf: (item: Addressed) => number): Record<string, unknown> | undefined {
    let data: Record<string, unknown> | undefined;
    for (const [name, observer] of this.observersByName) {
      try {
        const piece = observer.handOverPiece?.(addressOf);
        if (piece !== undefined) data = { ...data, [name]: piece };
      } catch (error) {
        this.problems.add(messageOf(error));
      }
    }
    return data;
  }

  receivePieces(data: Record<string, unknown>, source: PieceSource): void {
    for (const [name, piece] of Object.entries(data)) {
      this.observersByName.get(name)?.receivePiece?.(piece, source);
    }
  }

  noteBreak(error: unknown): void {
    this.brokenBy ??= error;
  }

  interrupt(signal: Signal): void {
    if (this.role !== 'worker' || (this.call?.running && !this.side)) {
      printError(`\n${signal}${this.position()}. Cleaning up; send it again to stop at once.`);
    }
    if (this.phase === 'waiting' && (!this.runner || this.options.delay) && this.role !== 'worker') {
      this.onStuck?.();
    } else this.stop(signal);
  }

  isForTest(signal: Signal): boolean {
    return this.role !== 'main' && isSignalForTest(signal, this.call);
  }

  noteDrain(): void {
    this.drained = { at: this.call };
  }

  listensFor(event: StrayEvent): boolean {
    return this.runner !== undefined && isListening(this.runner, event);
  }

  kill(): void {
    this.workers?.kill();
  }

  /** Ends a serial run, or that of the main process. Returns the number of failures to tell Mocha. */
  finish(failures: number): number {
    const signal = receivedSignal();
    this.reportUnheard('outside any test');
    if (this.workerExitCode !== 0 && failures === 0 && !signal) {
      this.problems.add(
        `A worker exited with ${this.workerExitCode} after its file had ended. ` +
          'If no error is printed above, look for code that calls process.exit() or sets process.exitCode.',
      );
    }
    const failed = this.end(failures, signal && `It was interrupted by ${signal}.`);
    return failed ? failures || 1 : 0;
  }

  /** Ends the run of a worker of the setting `workers`. */
  leavePool(): void {
    this.side?.finish([...this.problems]);
    this.close();
  }

  /** Ends the run of a worker of Mocha's `--parallel`. */
  handOver(): WorkerMessage {
    this.prepareErrors?.();
    const data: WorkerMessage['data'] = {};
    for (const [name, observer] of this.observersByName) {
      try {
        data[name] = observer.handOver?.();
      } catch (error) {
        this.problems.add(messageOf(error));
      }
    }
    this.close();
    return { warnings: takeWarnings(), problems: [...this.problems], signal: receivedSignal(), data };
  }

  /** The process is ending, and Mocha's callback has not been called. Returns whether the run has failed. */
  cutShort(exitCode: number): boolean {
    const isDrained = this.drained !== undefined && this.drained.at === this.call;
    const isMeant = exitCode === 0 && !isDrained && !this.brokenBy && !receivedSignal();
    const isPastTests = this.phase === 'tested' || this.dispatcher?.isPastTests;
    if (isMeant && isPastTests && this.role !== 'worker') return this.finishInRootHook();
    if (this.role === 'worker' && this.side) {
      return this.cutShortInPool(Boolean(isMeant && isPastTests), exitCode, isDrained);
    }
    const cause = this.brokenBy ? `\nIt was stopped by ${reportable(this.brokenBy).stack}` : '';
    const reason = `The process ended before the run did${this.position()}.${cause}`;
    // A file that fails to load has been reported by Mocha.
    if (exitCode === 0 || this.runner) printError(`\nError: ${reason}`);
    if (this.role === 'worker') this.close();
    else this.end(this.runner?.failures ?? 0, reason);
    return true;
  }

  /** For a run that has thrown to its caller. */
  giveUp(error: unknown): void {
    this.end(this.runner?.failures ?? 0, `It could not start: ${messageOf(error)}`);
  }

  /** The main process reports it, unless it is a root hook that ends the process on purpose. */
  private cutShortInPool(isInOrder: boolean, exitCode: number, isDrained: boolean): boolean {
    if (this.brokenBy) printError(`\nError: The run was stopped by ${reportable(this.brokenBy).stack}`);
    if (isInOrder) this.leavePool();
    else this.side?.cutShort?.(exitCode, isDrained);
    return !isInOrder;
  }

  /** People call `process.exit(0)` in a last root hook, or in a global teardown. */
  private finishInRootHook(): boolean {
    const failures = this.runner?.failures ?? 0;
    const left = this.dispatcher?.cleanupsLeft;
    if (left) printError(`The process exited in a root hook, so ${left} of the run's cleanups did not run.`);
    if (failures > 0) this.problems.add('The process was told to exit with 0, although the run has failed.');
    return this.finish(failures) > 0;
  }

  private stop(signal: Signal): void {
    this.workers?.interrupt(signal);
    this.dispatcher?.interrupt(codedError('INTERRUPTED', `The run was interrupted by ${signal}.`));
  }

  private reportUnheard(when: string): void {
    const unheard = this.isOutermost && takeUnheard();
    if (unheard) this.reportBeside(`an error was uncaught ${when}`, unheard.error as Error);
  }

  private followWorkers(runner: Mocha.Runner): void {
    // The runner of Mocha's `--parallel` never listens.
    if (this.isOutermost) collectUnheard();
    const workers = new Workers(runner, {
      crashed: (exitCode) => (this.workerExitCode ||= exitCode),
      failedAtEnd: (what, error) => this.reportBeside(what, error),
    });
    this.workers = workers;
    onSecrets(runner, addSecrets);
    onMessage<WorkerMessage>(runner, ({ warnings, problems, signal, data }) => {
      warnings.forEach(addWarning);
      for (const problem of problems) this.problems.add(problem);
      for (const [name, observer] of this.observersByName) if (name in data) observer.receive?.(data[name]);
      if (signal) interruptAll(signal);
    });
  }

  private uncaught(error: unknown, original: (error: unknown) => void): void {
    if (this.phase === 'over' && runs.isLeftToAnother(this, 'uncaughtException')) return;
    if (receivedSignal() && isLostWorker(error)) return;
    if (this.phase === 'testing' && !this.runner?.allowUncaught) {
      if (this.role === 'main') this.reportBeside(lostFileTitle(error), reportable(error));
      else onUncaught(this, error);
      return;
    }
    if (this.phase === 'over' && this.role !== 'worker' && isMochaCommand() && !this.options.watch) {
      // Mocha would throw it on, and Node would then end the process with no word to the reports.
      this.reportBeside('an error was uncaught', error as Error);
      exit(1);
    }
    try {
      original(error);
    } catch (crash) {
      // Node now ends the process, and calls no listener of its exit.
      if (this.phase !== 'over') this.end(this.runner?.failures ?? 0, `It crashed: ${messageOf(crash)}`);
      throw crash;
    }
  }

  private rejected(reason: unknown, promise: Promise<unknown>): void {
    if (runs.isLeftToAnother(this, 'unhandledRejection')) return;
    if (doesUserHearRejections()) noteStrayError();
    onRejection(this, reason, promise);
  }

  private end(failures: number, incomplete: string | undefined): boolean {
    if (this.role === 'main') this.side?.finish([]);
    this.close();
    return endRun(this.observers, {
      failures,
      incomplete,
      problems: [...this.problems],
      signal: receivedSignal(),
    });
  }

  private close(): void {
    this.phase = 'over';
    // A run that is cut short has failed already, and its error is not to fail the next run.
    if (this.isOutermost) takeUnheard();
    // The global teardown has run since the runner ended.
    if (this.isOutermost) restoreGlobalProcess();
    if (this.isOutermost && this.runner) hearRejectionsFirst(this.runner);
    runs.end(this);
    endWork(this);
    releaseSignals(this);
  }

  private position(): string {
    const { call } = this;
    if (this.phase === 'tested') return ', after its tests';
    if (!call) return this.role === 'main' || this.phase !== 'waiting' ? '' : ', before any test had begun';
    return `, ${whereabouts(call)}`;
  }
}

/** When an outermost suite ends, a test that only borrows the listeners of the process has given them back. */
function restoreListenersAfterSuites(runner: Mocha.Runner): void {
  let restoreRunnersListener: (() => void) | undefined;
  runner.on('suite', (suite) => {
    if (suite.parent?.root) restoreRunnersListener = rememberListener(runner);
  });
  runner.on('suite end', (suite) => {
    if (!suite.parent?.root) return;
    restoreExitListener();
    restoreSignalListeners();
    restoreRunnersListener?.();
  });
}

function lostFileTitle(error: unknown): string {
  const file = fieldOf(error, 'file');
  return `Uncaught error outside test suite${typeof file === 'string' ? ` in ${file}` : ''}`;
}
