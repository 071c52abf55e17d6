// Mocha's `--parallel`. A worker makes a run of each file, with a plan of its own. Mocha carries its own events to the
// reporters, and ours go along with them.
import { codedError, fieldOf } from '../../steps/errors';
import { explainTask } from '../../steps/failures/failure';
import { fixtureHost } from '../../steps/fixtures/ask';
import { NativePromise } from '../../steps/platform';
import { Scope } from '../../steps/running/scope';
import { closeScope } from '../../steps/running/tasks';
import { beginWork, receivedSignal, type Signal } from '../../steps/running/signals';
import { knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { takeWarnings } from '../../steps/warnings';
import type { MochaModule } from '../mocha/host';
import { isLostWorker, onMessage, sendMessages, Workers, type WorkerResult } from '../mocha/parallel';
import type { Proceed, RunCallback } from '../mocha/run';
import { beforeWorkerEnds } from '../mocha/worker-end';
import { makeFieldsPlain } from '../run/error-data';
import type { RunEvent } from '../run/events';
import type { Runner } from '../run/runner-interface';
import { keepHearingRejections } from './listeners';
import { MainRun, WITH_WORKERS } from './main-run';
import { Run } from './run';

/** The main process has loaded no spec, so it gets only the events that name no suite or test by address. */
const CARRIED = ['tally', 'rerun states', 'record', 'problem', 'flaky', 'snapshot'] as const;

/** The run of the main process. */
export class ParallelRun extends MainRun {
  private workers: Workers | undefined = undefined;
  /** The exit code of the first worker that exited with a failure. */
  private workerExitCode = 0;

  constructor(host: MochaModule, root: Mocha.Suite, mocha: Mocha) {
    super(host, root, mocha, WITH_WORKERS);
  }

  /** Mocha's runner for `--parallel` never listens to the process. */
  override get answersForUncaught(): boolean {
    return false;
  }

  override attach(runner: Runner): boolean {
    this.workers = new Workers(runner, {
      crashed: (exitCode) => (this.workerExitCode ||= exitCode),
      failedAtEnd: (what, error) => this.reportBeside(what, error),
    });
    onMessage<RunEvent[]>(runner, (events) => events.forEach((event) => this.events.emit(event)));
    return super.attach(runner);
  }

  /** Mocha calls this for each file that gave no results. */
  override uncaught(error: unknown, leaveToMocha: (error: unknown) => void): void {
    if (receivedSignal() && isLostWorker(error)) return;
    if (this.phase !== 'testing' || this.runner?.allowUncaught) return super.uncaught(error, leaveToMocha);
    const file = fieldOf(error, 'file');
    this.reportBeside(
      `Uncaught error outside test suite${typeof file === 'string' ? ` in ${file}` : ''}`,
      error as Error,
    );
  }

  kill(): void {
    this.workers?.kill();
  }

  protected override stop(signal: Signal): void {
    this.workers?.interrupt(signal);
  }

  protected override finish(failures: number): number {
    if (this.workerExitCode !== 0 && failures === 0 && !receivedSignal()) {
      this.addProblem(
        `A worker exited with ${this.workerExitCode} after its file had ended. ` +
          'If no error is printed above, look for code that calls process.exit() or sets process.exitCode.',
      );
    }
    return super.finish(failures);
  }
}

/** The run of one file, in a worker. */
export class FileRun extends Run {
  private readonly carried: RunEvent[] = [];
  private readonly errors = new Set<Error>();

  /** @param lastingListeners the user's listeners for rejections that are to outlast this file */
  constructor(
    host: MochaModule,
    root: Mocha.Suite,
    mocha: Mocha,
    private readonly lastingListeners: unknown[],
  ) {
    super(host, root, mocha, { runsTests: true, ownsPlan: true, isMain: false });
    this.events.on(CARRIED, (event) => this.carried.push(event));
    hostFixtures();
    this.observe({ result: (_event, _runnable, error) => error && this.errors.add(error) });
  }

  override start(proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner {
    const runner = proceed((result: WorkerResult) => {
      this.errors.forEach(makeFieldsPlain);
      cleanUpFixturesAtEnd();
      this.close(undefined);
      learnSecrets();
      const signal = receivedSignal();
      this.carried.push({ type: 'warnings', warnings: takeWarnings() });
      if (signal) this.carried.push({ type: 'signal', signal });
      // The secrets must arrive before the results, which the main process prints.
      sendMessages(
        result,
        [{ type: 'secrets', secrets: [...knownSecrets()] }] satisfies RunEvent[],
        this.carried,
      );
      keepHearingRejections(runner as Runner, this.lastingListeners, () => callback?.(result as never));
    });
    return runner;
  }

  override interrupt(signal: Signal): void {
    if (this.call?.running) this.announce(signal);
    this.stop(signal);
  }

  override cutShort(exitCode: number): boolean {
    this.giveUp(this.reportEarlyExit(exitCode));
    return true;
  }

  /** The main process reports the file as lost. */
  override giveUp(reason: string): void {
    this.close(reason);
  }
}

/** The fixtures of a worker outlast the run of one file. */
function hostFixtures(): void {
  fixtureHost.scopeOfWorker ??= new Scope({});
  fixtureHost.askMain = ({ label }) => {
    const message = `Mocha's --parallel cannot share ${label} between its workers. Use --workers in its place, or give the fixture { per: 'worker' }.`;
    return NativePromise.reject(codedError('INVALID_FIXTURE', message));
  };
}

let willCleanUp = false;

function cleanUpFixturesAtEnd(): void {
  const scope = fixtureHost.scopeOfWorker;
  if (willCleanUp || !scope?.cleanups?.length) return;
  willCleanUp = true;
  // With no work under way, a signal would end the process between two files.
  beginWork({ interrupt() {} });
  const cleanUp = async (): Promise<Error[]> =>
    (await closeScope(scope)).map((failure) => explainTask(failure));
  beforeWorkerEnds('"after all" hook: clean-up', cleanUp, true);
}
