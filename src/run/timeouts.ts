import { isTimeout } from '../../steps/errors';

/** Mocha's own words speak of `done()`, which these functions do not get. A step's timeout is left as it is. */
export function rewordTimeout(error: Error, hook: Mocha.Runnable, what: string): void {
  if (!isTimeout(error) || !error.message.includes('"done()"')) return;
  const message = `Timeout of ${hook.timeout()}ms exceeded. The ${what} did not end in time.`;
  Reflect.set(error, 'message', message);
  Reflect.set(error, 'stack', `Error: ${message}`);
}
