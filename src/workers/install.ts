// An entry of its own, which the interface loads only for the setting `workers`.
import { codedError } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { isMochaCommand, stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { usesWorkers } from '../mocha/run';
import { trackLoadingFiles } from '../plan/loading-file';
import { hasRequest } from '../plan/request';
import type { LateSpecs } from '../plan/types';
import type { Timings } from '../plan/units';
import type { Run } from '../process/run';
import { refusalOfParallel, workersOf } from '../settings/projects';
import { settings } from '../settings/settings';
import { Launcher } from './launcher';
import { Outbox } from './outbox';
import { latenessOf } from './parts';
import { PoolRun } from './pool-run';
import { WorkerRun } from './worker-run';

/** Returns a function that makes this process's run, or nothing for a run that uses no workers after all. */
export function installWorkers(
  host: MochaModule,
  root: Mocha.Suite,
  timings: Timings | undefined,
  specs: LateSpecs,
): (mocha: Mocha) => Run | undefined {
  if (workerNumber() !== undefined) {
    const outbox = new Outbox();
    specs.defer(latenessOf);
    return (mocha) => new WorkerRun(host, root, mocha, outbox, specs);
  }

  trackLoadingFiles(root);
  let launcher: Launcher | null | undefined;
  const launcherOf = (mocha: Mocha): Launcher | null => {
    if (launcher === undefined) {
      launcher = canUseWorkers(mocha) ? new Launcher(mocha, workersOf(settings())?.count ?? 0) : null;
    }
    return launcher;
  };
  root.once('pre-require', (_context, _file, mocha: Mocha) => launcherOf(mocha)?.startEarly());
  return (mocha) => {
    const found = launcherOf(mocha);
    return found ? new PoolRun(host, root, mocha, found, timings) : undefined;
  };
}

function canUseWorkers(mocha: Mocha): boolean {
  const source = workersOf(settings())?.source ?? '';
  if (usesWorkers(mocha)) {
    return stopBeforeRun(codedError('INVALID_SETTING', refusalOfParallel(source)));
  }
  if (optionsOf(mocha).dryRun) return false;
  // A worker's pipe and status file need Node's own streams.
  if ('bun' in process.versions || 'deno' in process.versions) {
    return stopBeforeRun(
      codedError('INVALID_SETTING', `${source} works only on Node. Run on Node, or without workers.`),
    );
  }
  if (isMochaCommand() || hasRequest(mocha)) return true;
  // A worker is the same command line again, and a program may do much else.
  const needed = workersOf({ ...settings(), workers: undefined });
  if (needed) {
    const advice = `Use one of those${settings().projects ? ', or choose one project with FREDASTAIRE_PROJECT' : ''}.`;
    const message = `${needed.source} needs workers, which only fredastaire's and Mocha's own commands have. ${advice}`;
    return stopBeforeRun(codedError('INVALID_SETTING', message));
  }
  printError(
    `${source} works only with fredastaire's and Mocha's own commands, so this program runs its tests in one process.`,
  );
  return false;
}
