// An entry of its own, which the interface loads only for the setting `workers`.
import { codedError } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { isMochaCommand, stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { hasRequest } from '../plan/request';
import type { Timings } from '../plan/units';
import type { PoolSide } from '../process/run';
import { observe } from '../run/observers';
import { settings } from '../settings/settings';
import { MainSide } from './main-side';
import { Worker } from './worker';

/** Returns a function that gives this process's side of the pool, or nothing for a run that uses no workers after all. */
export function installWorkers(
  host: MochaModule,
  root: Mocha.Suite,
  timings: Timings | undefined,
): (mocha: Mocha) => PoolSide | undefined {
  if (workerNumber() !== undefined) {
    const worker = new Worker(host);
    observe(root, 'status', () => worker.observer());
    aroundRun(host, root, (mocha, proceed) => {
      worker.prepare(mocha);
      return proceed();
    });
    return () => worker;
  }

  let side: MainSide | null | undefined;
  const sideOf = (mocha: Mocha): MainSide | undefined => {
    const size = settings().workers?.value ?? 0;
    if (side === undefined) side = canUseWorkers(mocha) ? new MainSide(host, mocha, size, timings) : null;
    return side ?? undefined;
  };
  root.once('pre-require', (_context, _file, mocha: Mocha) => sideOf(mocha)?.startEarly());
  aroundRun(host, root, (mocha, proceed) => {
    sideOf(mocha)?.variables.beginGlobalSetup();
    return proceed();
  });
  return sideOf;
}

function canUseWorkers(mocha: Mocha): boolean {
  const source = settings().workers?.source;
  if (usesWorkers(mocha)) {
    const message = `${source} cannot be combined with Mocha's --parallel. Use one of the two.`;
    return stopBeforeRun(codedError('INVALID_SETTING', message));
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
  printError(
    `${source} works only with fredastaire's and Mocha's own commands, so this program runs its tests in one process.`,
  );
  return false;
}
