import { fieldOf } from '../errors';
import { clearTimeout, NativePromise, setTimeout } from '../platform';
import { dropOwnFrames } from '../stack';

/** How long code that has the signal gets to settle, once it is aborted. */
export const GRACE = 1000;

/** How long the end of a run waits for a setup that is still making something, so that its cleanup is not lost. */
export const PATIENCE = 5000;

export function pause(milliseconds: number): Promise<void> {
  return new NativePromise((resolve) => setTimeout(resolve, milliseconds));
}

/** How a promise settled, or `undefined` if the time ran out first. */
export function settledWithin(
  promise: Promise<unknown>,
  milliseconds: number,
): Promise<PromiseSettledResult<unknown> | undefined> {
  return new NativePromise((resolve) => {
    const timer =
      milliseconds === Infinity ? undefined : setTimeout(resolve, Math.max(milliseconds, 0), undefined);
    const settle = (outcome: PromiseSettledResult<unknown>): void => {
      clearTimeout(timer);
      resolve(outcome);
    };
    promise.then(
      (value) => settle({ status: 'fulfilled', value }),
      (reason: unknown) => settle({ status: 'rejected', reason }),
    );
  });
}

/** Waits a moment for aborted code. An error of its own becomes the cause of the one that stopped it. */
export async function awaitAborted(code: Promise<unknown>, stop: Error): Promise<void> {
  const outcome = await settledWithin(code, GRACE);
  if (outcome?.status !== 'rejected') return;
  const error: unknown = outcome.reason;
  const isEcho = error === stop || fieldOf(error, 'name') === 'AbortError';
  if (isEcho) return;
  dropOwnFrames(error);
  Reflect.defineProperty(stop, 'cause', { value: error, writable: true, configurable: true });
}
