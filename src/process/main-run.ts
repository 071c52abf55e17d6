import { listeners, printError } from '../../steps/platform';
import {
  exitBy,
  holdSignals,
  interruptAll,
  isWorkUnderWay,
  receivedSignal,
  releaseSignals,
  type Signal,
} from '../../steps/running/signals';
import { addSecrets } from '../../steps/secrets/environment';
import { addWarning } from '../../steps/warnings';
import { isMochaCommand, setAsideWatchListener } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import type { Proceed, RunCallback } from '../mocha/run';
import type { Role } from '../run/observers';
import type { Runner } from '../run/runner-interface';
import { endRun } from './ending';
import { Run } from './run';
import { verdict } from './verdict';

const SERIAL: Role = { runsTests: true, ownsPlan: true, isMain: true };
/** For a main process whose workers run the tests. */
export const WITH_WORKERS: Role = { runsTests: false, ownsPlan: true, isMain: true };

/** The run of the main process, where all events end up. As it stands, it is a serial run. */
export class MainRun extends Run {
  /** Set while the global setup runs. Calling it gives up on that setup. */
  leaveGlobalSetup: (() => void) | undefined = undefined;
  hasGlobalSetupFailed = false;
  private readonly problems = new Set<string>();

  constructor(host: MochaModule, root: Mocha.Suite, mocha: Mocha | undefined, role = SERIAL) {
    super(host, root, mocha, role);
    this.events.on('problem', ({ text }) => this.problems.add(text));
    this.events.on('warnings', ({ warnings }) => warnings.forEach(addWarning));
    this.events.on('secrets', ({ secrets }) => addSecrets(secrets));
    this.events.on('signal', ({ signal }) => interruptAll(signal));
    if (mocha?.hasGlobalTeardownFixtures() && optionsOf(mocha).enableGlobalTeardown) holdSignals(this);
  }

  override start(proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner {
    const watch = this.isWatched ? setAsideWatchListener() : undefined;
    if (watch) holdSignals(watch);
    const giveBackWatch = (): void => {
      watch?.restore();
      if (watch) releaseSignals(watch);
    };
    const ended = (failures: number): void => {
      const concluded = this.finish(failures);
      giveBackWatch();
      // Mocha's listener runs the global teardown, shows the cursor, and exits.
      if (watch && receivedSignal() === 'SIGINT') return watch.listener();
      if (exitIfInterrupted()) return;
      callback?.(concluded as never);
      verdict.listen();
    };
    try {
      return proceed(ended);
    } catch (error) {
      giveBackWatch();
      throw error;
    }
  }

  /** After a global setup that has not passed, no test runs, and Mocha goes straight on to the global teardown. */
  override attach(runner: Runner): boolean {
    return !this.hasGlobalSetupFailed && super.attach(runner);
  }

  protected override get endsWithProcess(): boolean {
    return isMochaCommand() && !this.isWatched;
  }

  override interrupt(signal: Signal): void {
    this.announce(signal);
    this.leaveGlobalSetup?.();
    this.stop(signal);
    // Under `--delay`, the runner waits for a call of `run()` that may never come.
    if (this.phase === 'waiting' && this.runner?.options.delay) this.runner.suite.run();
  }

  override cutShort(exitCode: number): boolean {
    const failures = this.runner?.failures ?? 0;
    if (!this.isMeantExit(exitCode)) return this.end(failures, this.reportEarlyExit(exitCode));
    const left = this.runner?.cleanupsLeft;
    if (left) printError(`The process exited in a root hook, so ${left} of the run's cleanups did not run.`);
    if (failures > 0) this.addProblem('The process was told to exit with 0, although the run has failed.');
    return this.finish(failures) > 0;
  }

  override giveUp(reason: string): void {
    this.end(this.runner?.failures ?? 0, reason);
  }

  /** Returns the number of failures to tell Mocha. */
  protected finish(failures: number): number {
    const signal = receivedSignal();
    this.reportUncaught('outside any test');
    return this.end(failures, signal && `It was interrupted by ${signal}.`) ? failures || 1 : 0;
  }

  /** Returns whether the run has failed. */
  private end(failures: number, incomplete: string | undefined): boolean {
    this.close(incomplete);
    return endRun(this.followers, {
      failures,
      incomplete,
      problems: [...this.problems],
      signal: receivedSignal(),
    });
  }

  private get isWatched(): boolean {
    return Boolean(this.mocha && optionsOf(this.mocha).watch);
  }
}

/**
 * For a command. Mocha's callback only adds a listener of `exit`, which sets the exit code. That listener may never run,
 * so it is called now. If a test has left `process.on` stubbed, there is no such listener, and a failed run exits 1.
 */
export function withExitCode(callback: RunCallback | undefined): RunCallback {
  return (failures) => {
    // A test may have left an exit code behind.
    process.exitCode = failures > 0 ? 1 : 0;
    const earlier = listeners.of('exit');
    callback?.(failures);
    for (const listener of listeners.of('exit')) if (!earlier.includes(listener)) (listener as () => void)();
    verdict.endCommand();
  };
}

/** A run inside a test leaves that to the run around it. */
export function exitIfInterrupted(): boolean {
  const signal = receivedSignal();
  if (!signal || isWorkUnderWay()) return false;
  exitBy(signal);
  return true;
}
