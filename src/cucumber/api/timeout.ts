import { NativePromise } from '../../../steps/platform';
import { settledWithin } from '../../../steps/running/waiting';

/**
 * Settles as a promise does, or rejects once the time is up.
 *
 * @example
 * await wrapPromiseWithTimeout(queue.drained(), 2000, 'The queue did not drain');
 */
export async function wrapPromiseWithTimeout<T>(
  promise: Promise<T>,
  milliseconds: number,
  message = '',
): Promise<T> {
  const outcome = await settledWithin(NativePromise.resolve(promise), milliseconds);
  if (!outcome) throw new Error(message || `The promise did not settle within ${milliseconds}ms.`);
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value as T;
}
