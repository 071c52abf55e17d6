import { exit, listeners } from '../../steps/platform';

/** Private: what the package `workerpool` sends to a worker that it has no more files for. */
const TERMINATE = '__workerpool-terminate__';

/**
 * In a worker: has `finish` awaited before the process ends, with the exit code that it gives. No run can tell that
 * its file is the worker's last. The pool sends SIGTERM after a second and then waits, so the caller must outlive that.
 */
export function beforeWorkerEnds(finish: () => Promise<number>): void {
  const pools = listeners.of('message') as ((...args: unknown[]) => void)[];
  for (const listener of pools) listeners.remove('message', listener);
  listeners.add('message', (message: unknown, handle: unknown) => {
    if (message === TERMINATE) void finish().then(exit);
    else for (const listener of pools) listener(message, handle);
  });
}
