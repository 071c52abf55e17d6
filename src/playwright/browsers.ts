import type { Browser } from 'playwright-core';
import steps from '../../steps';
import type { Settings } from './options';

/** Otherwise Playwright would end the process on Ctrl-C, before the cleanups have run. */
const SIGNALS = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };

/** By the kind of browser and its options. */
const launchers = new Map<string, () => Promise<Browser>>();

/** All who ask for the same browser with the same options share one in each worker. */
export async function browserFor({
  browser,
  launch,
}: Pick<Settings, 'browser' | 'launch'>): Promise<Browser> {
  const key = JSON.stringify([
    browser.name(),
    Object.entries(launch)
      .filter(([, value]) => value !== undefined)
      .sort(),
  ]);
  const start = async (): Promise<Browser> => steps.cleanup(await browser.launch({ ...SIGNALS, ...launch }));
  const launcher = launchers.get(key) ?? steps.fixture(start, { per: 'worker', name: 'browser' });
  launchers.set(key, launcher);
  const launched = await launcher();
  // One that has crashed must not fail all later tests of its worker.
  if (launched.isConnected()) return launched;
  if (launchers.get(key) === launcher) launchers.delete(key);
  return browserFor({ browser, launch });
}
