// Playwright's timeout must end before the step's, since only its message names the locator.
import { clearInterval, setInterval } from 'node:timers';
import type { BrowserContext } from 'playwright-core';
import steps from '../../steps';

// All in milliseconds.
const MOCHAS_DEFAULT = 2000;
const WITH_A_PAGE = 30_000;
/** How long before the step's timeout Playwright gives up, at most. */
const MARGIN = 1000;
const REFRESH_INTERVAL = 100;

/** Gives the running step, hook or test time for a browser, and Playwright a little less than is left of it. */
export function fitTimeouts(contexts: BrowserContext[]): void {
  if (contexts.length === 0) return;
  const { current, world } = steps;
  // A script has no timeout.
  if (current.timeLeft !== Infinity && world.timeout() === MOCHAS_DEFAULT) world.timeout(WITH_A_PAGE);
  allow(contexts, current.timeLeft);
  // `expect` has a timeout of its own. Once the signal is read, an error that comes just too late is shown as the cause.
  void current.signal;
}

/** Runs a step. Its later actions get only the time that its earlier ones have left. */
export async function keepTimeoutsFit(
  contexts: () => BrowserContext[],
  run: () => Promise<unknown>,
): Promise<void> {
  fitTimeouts(contexts());
  const timer = setInterval(() => {
    const left = steps.current.timeLeft;
    if (left > 0) return allow(contexts(), left);
    release();
  }, REFRESH_INTERVAL).unref();
  // What follows the step, such as a hook that has kept the page, must not get the little that is left now.
  const release = (): void => {
    clearInterval(timer);
    for (const context of contexts()) context.setDefaultTimeout(WITH_A_PAGE);
  };
  await run().finally(release);
}

function allow(contexts: BrowserContext[], left: number): void {
  if (contexts.length === 0) return;
  const timeout = left === Infinity ? 0 : Math.max(1, Math.round(left - Math.min(MARGIN, left / 5)));
  for (const context of contexts) context.setDefaultTimeout(timeout);
}
