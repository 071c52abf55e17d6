import { shared } from '../shared';

/** It holds the id of the main process. It is taken away, so that no program which a test starts takes itself for a worker. */
const MAIN_PROCESS = 'FREDASTAIRE_MAIN_PROCESS';

/** It holds a worker's number, also for the programs that its tests start. */
export const WORKER_VARIABLE = 'FREDASTAIRE_WORKER';

const state = shared('worker number', () => {
  const main = process.env[MAIN_PROCESS];
  // A worker whose main process has died has another parent. It must not take itself for a main process, and run the tests.
  const isWorker = main !== undefined && (main === String(process.ppid) || leadsProcessGroup());
  delete process.env[MAIN_PROCESS];
  return {
    number: isWorker ? Number(process.env[WORKER_VARIABLE]) : undefined,
    variables: { ...process.env },
  };
});

/** Every worker leads a process group, except on Windows. There, no worker outlives its main process. */
function leadsProcessGroup(): boolean {
  try {
    return process.kill(-process.pid, 0);
  } catch {
    return false;
  }
}

/** The environment as it was when this package loaded. */
export function variablesAtStart(): NodeJS.ProcessEnv {
  return state.variables;
}

/** Undefined unless this process is a worker of the setting `workers`. */
export function workerNumber(): number | undefined {
  return state.number;
}

/** The variables that make a child of this process a worker. */
export function workerVariables(number: number): Record<string, string> {
  return { [WORKER_VARIABLE]: String(number), [MAIN_PROCESS]: String(process.pid) };
}
