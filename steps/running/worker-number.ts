import { shared } from '../shared';

/** It holds the id of the main process. It is taken away, so that no program which a test starts takes itself for a worker. */
const MAIN_PROCESS = 'FREDASTAIRE_MAIN_PROCESS';

const state = shared('worker number', () => {
  const isWorker = process.env[MAIN_PROCESS] === String(process.ppid);
  delete process.env[MAIN_PROCESS];
  return { number: isWorker ? Number(process.env.FREDASTAIRE_WORKER) : undefined };
});

/** Undefined unless this process is a worker of the setting `workers`. */
export function workerNumber(): number | undefined {
  return state.number;
}

/** The variables that make a child of this process a worker. */
export function workerVariables(number: number): Record<string, string> {
  return { FREDASTAIRE_WORKER: String(number), [MAIN_PROCESS]: String(process.pid) };
}
