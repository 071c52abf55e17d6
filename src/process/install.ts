// Puts a `Run`, with our runner, around each run of a root suite.
import { messageOf } from '../../steps/errors';
import { setTimeout } from '../../steps/platform';
import { interruptAll, listenAlways } from '../../steps/running/signals';
import { workerNumber } from '../../steps/running/worker-number';
import { isBoundByCommand, isChildOfCommand, isWorkerProcess } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { requireMembers } from '../mocha/members';
import {
  aroundGlobalFixtures,
  aroundLoading,
  aroundRun,
  failStart,
  hasRunBeenCalled,
  usesWorkers,
} from '../mocha/run';
import { useRunner } from '../run/runner';
import { GlobalFixtures } from './global-setup';
import { usersRejectionListeners } from './listeners';
import { MainRun, withExitCode } from './main-run';
import { FileRun, ParallelRun } from './parallel-run';
import type { Run } from './run';
import { runs } from './runs';
import { verdict } from './verdict';
import { failOnWriteErrors } from './write-errors';

/** @param runOnWorkers makes this process's run, if the setting `workers` applies */
export function installRuns(
  host: MochaModule,
  root: Mocha.Suite,
  runOnWorkers: (mocha: Mocha) => Run | undefined,
): void {
  const isByCommand = isBoundByCommand();
  // The main process speaks for a worker that ends too soon, and passes signals on to it.
  const isCommand = isByCommand && workerNumber() === undefined;
  if (isCommand) beginCommand(host, root);
  guardLoading(host, root, isByCommand || isWorkerProcess());

  // Files of `--require` and step files load once in a worker of `--parallel`. What a spec adds lasts for one file.
  let lastingListeners: unknown[] = [];
  if (isWorkerProcess()) root.once('pre-require', () => (lastingListeners = usersRejectionListeners()));

  const makeRun = (mocha: Mocha): Run => {
    if (optionsOf(mocha).isWorker) return new FileRun(host, root, mocha, lastingListeners);
    return (
      runOnWorkers(mocha) ??
      (usesWorkers(mocha) ? new ParallelRun(host, root, mocha) : new MainRun(host, root, mocha))
    );
  };
  const globalFixtures = new GlobalFixtures();
  aroundGlobalFixtures(host, root, globalFixtures);

  aroundRun(host, root, (mocha, proceed, callback) => {
    requireMembers('Mocha', mocha, ['_runnerClass', '_reporter']);
    const run = makeRun(mocha);
    if (run instanceof MainRun) globalFixtures.run = run;
    useRunner(host, mocha, run);
    try {
      return run.start(proceed, isCommand && !optionsOf(mocha).watch ? withExitCode(callback) : callback);
    } catch (error) {
      run.giveUp(`It could not start: ${messageOf(error)}`);
      throw error;
    }
  });
}

function beginCommand(host: MochaModule, root: Mocha.Suite): void {
  verdict.beginCommand();
  verdict.expectRun(() => (hasRunBeenCalled() ? undefined : new MainRun(host, root, undefined)));
  failOnWriteErrors();
  if (!isChildOfCommand()) return;
  // The parent exits 0 if we die of SIGINT. It follows that up with SIGTERM, which still ends an endless loop.
  listenAlways('SIGINT');
  endWithParent(process.ppid);
}

/** Mocha's command dies of a SIGTERM that is sent to it alone, and does not pass it on to its child. */
function endWithParent(parent: number): void {
  if (process.ppid === parent) setTimeout(endWithParent, 200, parent).unref();
  else interruptAll('SIGTERM');
}

/** @param isMochasProcess if so, the files load next. What a program does until its first spec loads is its own affair. */
function guardLoading(host: MochaModule, root: Mocha.Suite, isMochasProcess: boolean): void {
  const beginLoading = (): void => void (runs.isAnyUnfinished() || verdict.beginLoading());
  if (isMochasProcess) beginLoading();
  else root.once('pre-require', beginLoading);

  aroundLoading(host, root, (_mocha, proceed) => {
    // A program fails if its process ends while the files load. Once they have loaded, it is free not to run them.
    const isGuarded = !isMochasProcess && !runs.isAnyUnfinished();
    const loaded = isGuarded ? verdict.expectRun(() => new MainRun(host, root, undefined)) : undefined;
    return proceed().catch(failStart).finally(loaded);
  });
}
