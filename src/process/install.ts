import { listeners, setTimeout } from '../../steps/platform';
import {
  exitBy,
  holdSignals,
  interruptAll,
  isWorkUnderWay,
  listenAlways,
  receivedSignal,
  releaseSignals,
} from '../../steps/running/signals';
import { workerNumber } from '../../steps/running/worker-number';
import { knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { isBoundByCommand, isChildOfCommand, isWorkerProcess, setAsideWatchListener } from '../mocha/command';
import { keepHearingRejections, usersRejectionListeners } from '../mocha/failing';
import { optionsOf, type MochaModule } from '../mocha/host';
import { requireMembers } from '../mocha/members';
import { sendMessage, sendSecrets, type WorkerResult } from '../mocha/parallel';
import {
  aroundLoading,
  aroundRun,
  failStart,
  hasRunBeenCalled,
  onRunner,
  usesWorkers,
  type RunCallback,
} from '../mocha/run';
import { expectRun, guardExitCode, keepExitCode, listenLast, releaseExitCode, runs } from './exit';
import { Run, type PoolSide } from './run';
import { collectUnheard } from './unheard';

type Proceed = (callback?: RunCallback) => Mocha.Runner;

/** Until the function that it returns is called, a program fails if its process ends. */
type GuardLoading = () => () => void;

/**
 * Puts a `Run` around each run of a root suite. Returns the guard for files that load as the interface binds.
 *
 * @param onStart hears of each runner, before it starts
 * @param sideOf for the setting `workers`
 */
export function installRuns(
  host: MochaModule,
  root: Mocha.Suite,
  onStart: (runner: Mocha.Runner) => void,
  sideOf: (mocha: Mocha) => PoolSide | undefined,
): GuardLoading {
  const isByCommand = isBoundByCommand();
  const beginLoading = (): void => {
    if (!runs.isAnyUnfinished()) collectUnheard();
  };
  // In Mocha's own processes, the files load next. What a program does until its first spec loads is its own affair.
  if (isByCommand || isWorkerProcess()) beginLoading();
  else root.once('pre-require', beginLoading);
  // The main process speaks for a worker that ends too soon, and passes signals on to it.
  const isCommand = isByCommand && workerNumber() === undefined;
  if (isCommand) {
    guardExitCode();
    expectRun(() => (hasRunBeenCalled() ? undefined : new Run(host, root, 'serial', undefined)));
    // The parent exits 0 if we die of SIGINT. It follows that up with SIGTERM, which still ends an endless loop.
    if (isChildOfCommand()) {
      listenAlways('SIGINT');
      endWithParent(process.ppid);
    }
  }

  // Once its files have loaded, a program is free not to run them.
  const guardLoading: GuardLoading = () => {
    if (isByCommand || isWorkerProcess() || runs.isAnyUnfinished()) return () => {};
    return expectRun(() => new Run(host, root, 'serial', undefined));
  };
  aroundLoading(host, root, (_mocha, proceed) => {
    const loaded = guardLoading();
    return proceed().catch(failStart).finally(loaded);
  });

  // Step files and files of `--require` load once in a worker. What a spec or a hook adds lasts for one file, as in Mocha.
  let lasting: unknown[] = [];
  if (isWorkerProcess()) root.once('pre-require', () => (lasting = usersRejectionListeners()));

  let begun: Run | undefined;
  aroundRun(host, root, (mocha, proceed, callback) => {
    requireMembers('Mocha', mocha, ['_runnerClass', '_reporter']);
    const { isWorker } = optionsOf(mocha);
    const side = sideOf(mocha);
    const role = side?.role ?? (usesWorkers(mocha) ? 'main' : 'serial');
    const run = new Run(host, root, isWorker ? 'worker' : role, mocha, side);
    begun = run;
    try {
      if (side?.role === 'worker') return runInPool(run, proceed, callback);
      if (isWorker) return runInWorker(run, lasting, proceed, callback);
      const endsProcess = isCommand && !optionsOf(mocha).watch;
      return runToEnd(run, mocha, proceed, endsProcess ? withExitCode(callback) : callback);
    } catch (error) {
      begun = undefined;
      run.giveUp(error);
      throw error;
    }
  });

  onRunner(host, root, (runner, options) => {
    // A program may make a runner itself, with no Mocha around it.
    const isBare = !begun;
    const run = begun ?? new Run(host, root, 'serial', undefined);
    begun = undefined;
    run.attach(runner, options);
    onStart(runner);
    return (failures) => {
      if (!isBare) return failures;
      const concluded = run.finish(failures);
      exitIfInterrupted();
      return concluded;
    };
  });
  return guardLoading;
}

/** Mocha's command dies of a SIGTERM that is sent to it alone, and does not pass it on to its child. */
function endWithParent(parent: number): void {
  if (process.ppid === parent) setTimeout(endWithParent, 200, parent).unref();
  else interruptAll('SIGTERM');
}

/**
 * Mocha's callback only adds a listener of `exit`, which sets the exit code. That listener may never run, so it is called now.
 * If a test has left `process.on` stubbed, there is no such listener, and a failed run exits 1.
 */
function withExitCode(callback: RunCallback | undefined): RunCallback {
  return (failures) => {
    // A test may have left an exit code behind.
    process.exitCode = failures > 0 ? 1 : 0;
    const earlier = listeners.of('exit');
    callback?.(failures);
    for (const listener of listeners.of('exit')) if (!earlier.includes(listener)) (listener as () => void)();
    keepExitCode();
    releaseExitCode();
  };
}

function runToEnd(run: Run, mocha: Mocha, proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner {
  const watch = optionsOf(mocha).watch ? setAsideWatchListener() : undefined;
  if (watch) holdSignals(watch);
  const giveBackWatch = (): void => {
    watch?.restore();
    if (watch) releaseSignals(watch);
  };
  const ended = (failures: number): void => {
    const concluded = run.finish(failures);
    giveBackWatch();
    // Mocha's listener runs the global teardown, shows the cursor, and exits.
    if (watch && receivedSignal() === 'SIGINT') return watch.listener();
    if (exitIfInterrupted()) return;
    callback?.(concluded as never);
    listenLast();
  };
  run.onStuck = () => ended(0);
  try {
    return proceed(ended);
  } catch (error) {
    giveBackWatch();
    throw error;
  }
}

function runInPool(run: Run, proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner {
  guardExitCode();
  return proceed(() => {
    run.leavePool();
    if (exitIfInterrupted()) return;
    // The main process has counted the failures. An exit code other than 0 tells it of a later one.
    withExitCode(callback)(0 as never);
    listenLast();
  });
}

function runInWorker(
  run: Run,
  lasting: unknown[],
  proceed: Proceed,
  callback: RunCallback | undefined,
): Mocha.Runner {
  const runner = proceed((result: WorkerResult) => {
    sendMessage(result, run.handOver());
    learnSecrets();
    sendSecrets(result, [...knownSecrets()]);
    keepHearingRejections(runner, lasting, () => callback?.(result as never));
  });
  return runner;
}

/** A run inside a test leaves that to the run around it. */
function exitIfInterrupted(): boolean {
  const signal = receivedSignal();
  if (!signal || isWorkUnderWay()) return false;
  exitBy(signal);
  return true;
}
