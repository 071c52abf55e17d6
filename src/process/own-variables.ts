// When a run takes its variables out of the environment. That is as early as it can be, since a file may copy
// `process.env` as it loads.
import { WORKER_VARIABLE, workerNumber } from '../../steps/running/worker-number';
import { shared } from '../../steps/shared';
import { hasReadItsOptions, isMochaCommand, isWorkerProcess } from '../mocha/command';
import type { MochaModule } from '../mocha/host';
import { aroundLoading, aroundRun, usesWorkers } from '../mocha/run';
import { onRun } from '../run/observers';
import { SETTING_KEYS, variableOf } from '../settings/settings';
import { PACKAGE_VARIABLE, takenVariables, takeVariables, WATCH_VARIABLE } from '../settings/variables';
import { runs } from './runs';

const state = shared('own variables', () => ({ hasBound: false }));

/** Those that are set. `MOCHA_OPTIONS` can select tests and name a report too. */
function variablesOfRun(): string[] {
  return [...SETTING_KEYS.map(variableOf), WATCH_VARIABLE, PACKAGE_VARIABLE, 'MOCHA_OPTIONS'].filter(
    (name) => name in process.env,
  );
}

/** For a command, once it will start no further process of itself but workers. It never puts them back. */
export function claimVariables(): void {
  takeVariables(variablesOfRun());
  // It has come from the worker whose test has started this command.
  if (workerNumber() === undefined) delete process.env[WORKER_VARIABLE];
}

/** Call it as the interface binds. */
export function keepVariablesToRun(host: MochaModule, root: Mocha.Suite): void {
  // What is set by now, a test has set.
  if (runs.isAnyUnfinished()) return;
  if (!isMochaCommand() && !isWorkerProcess()) takeWhileBusy(host, root);
  else if (!state.hasBound) claimVariables();
  state.hasBound = true;
  onRun(root, (run) => {
    if (run.mocha && usesWorkers(run.mocha)) run.observe({ start: lendToWorkers });
  });
}

/** A program has its variables while Mocha neither loads nor runs. */
function takeWhileBusy(host: MochaModule, root: Mocha.Suite): void {
  const names = variablesOfRun();
  if (names.length === 0) return;
  aroundLoading(host, root, (_mocha, proceed) => {
    const putBack = takeVariables(names);
    return proceed().finally(putBack);
  });
  aroundRun(host, root, (_mocha, proceed, callback) => {
    const putBack = takeVariables(names);
    try {
      return proceed((result) => {
        putBack();
        callback?.(result);
      });
    } catch (error) {
      putBack();
      throw error;
    }
  });
}

/** Mocha's `--parallel` gives its workers the environment of the main process, in which no test runs. */
function lendToWorkers(runner: Mocha.Runner): void {
  const variables = takenVariables();
  Object.assign(process.env, variables);
  runner.once('end', () => Object.keys(variables).forEach((name) => delete process.env[name]));
}

// Mocha loads the files of `--require` before it binds the interface.
if (variablesOfRun().length > 0 && hasReadItsOptions()) claimVariables();
