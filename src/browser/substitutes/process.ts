// In place of steps/running/signals.ts, worker-number.ts and src/serve/serve.ts. A page gets no signal, is no worker, and
// starts no process.
import { codedError } from '../../../steps/errors';
import type * as Signals from '../../../steps/running/signals';
import type * as Workers from '../../../steps/running/worker-number';
import { shared } from '../../../steps/shared';
import type * as Servers from '../../serve/serve';

/** The runs and scripts that are under way. */
const work = shared('work', () => new Set<object>());

export function beginWork(begun: object): void {
  work.add(begun);
}

/** Returns whether that was the last. */
export function endWork(ended: object): boolean {
  work.delete(ended);
  return work.size === 0;
}

export const isWorkUnderWay: typeof Signals.isWorkUnderWay = () => work.size > 0;

export const receivedSignal: typeof Signals.receivedSignal = () => undefined;
export const hasOtherListener: typeof Signals.hasOtherListener = () => false;
export const holdSignals: typeof Signals.holdSignals = () => {};
export const releaseSignals: typeof Signals.releaseSignals = () => {};
export const forgetSignal: typeof Signals.forgetSignal = () => {};
export const exitBy: typeof Signals.exitBy = () => {};

export const workerNumber: typeof Workers.workerNumber = () => undefined;

export const serve: typeof Servers.serve = () =>
  Promise.reject(
    codedError(
      'NEEDS_NODE',
      'serve() starts a process, which a browser cannot do. Start the server before the page loads.',
    ),
  );
