import { clearTimeout, NativePromise, now, setTimeout } from '../platform';

/** How long code that has the signal gets to settle, once it is aborted. */
const GRACE = 1000;

export function pause(milliseconds: number): Promise<void> {
  return new NativePromise((resolve) => setTimeout(resolve, milliseconds));
}

/** How a promise settled, or `undefined` if the time ran out first. */
export function settledWithin(
  promise: Promise<unknown>,
  timeLeft: () => number,
): Promise<PromiseSettledResult<unknown> | undefined> {
  return new NativePromise((resolve) => {
    const left = timeLeft();
    const timer = left === Infinity ? undefined : setTimeout(resolve, Math.max(left, 0), undefined);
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
  const deadline = now() + GRACE;
  const outcome = await settledWithin(code, () => deadline - now());
  if (outcome?.status !== 'rejected') return;
  const error: unknown = outcome.reason;
  const isEcho = error === stop || (error as Partial<Error> | undefined)?.name === 'AbortError';
  if (!isEcho) Reflect.defineProperty(stop, 'cause', { value: error, writable: true, configurable: true });
}
