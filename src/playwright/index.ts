// The entry `fredastaire/playwright`. This folder uses only public names, so it is also a model for other integrations.
import type { Browser, BrowserContext, Page } from 'playwright-core';
import steps from '../../steps';
import { browserFor } from './browsers';
import { Evidence } from './evidence';
import { readOptions, type PlaywrightOptions, type Settings } from './options';
import { fitTimeouts, keepTimeoutsFit } from './timeouts';
import { groupStep, Trace } from './trace';

export type { PlaywrightOptions } from './options';

export interface PlaywrightFixtures {
  /** One for each worker. */
  browser: () => Promise<Browser>;
  /** One for each test. */
  context: () => Promise<BrowserContext>;
  /** One for each test, in its context. */
  page: () => Promise<Page>;
}

/**
 * Makes fixtures for a browser, a context and a page. A failure gets a screenshot and the page's console.
 *
 * @param options an object, or a function that is called for each test
 * @example
 * export const { page } = playwright(async () => ({ baseURL: (await shop()).url }));
 * addSteps({ 'I press {string}': async (name) => (await page()).getByRole('button', { name }).click() });
 */
export function playwright(
  options: PlaywrightOptions | (() => PlaywrightOptions | Promise<PlaywrightOptions>) = {},
): PlaywrightFixtures {
  const { aroundStep, cleanup, fixture, onFailure } = steps;
  const settings = async (): Promise<Settings> =>
    readOptions(await (typeof options === 'function' ? options() : options));
  /** The contexts that are open, each with its trace if it has one. */
  const open = new Map<BrowserContext, Trace | undefined>();

  const ownContext = fixture(
    async () => {
      const chosen = await settings();
      const made = await (await browserFor(chosen)).newContext(chosen.context);
      cleanup(async () => {
        open.delete(made);
        await made.close();
      });
      const trace = await Trace.start(made, chosen.trace);
      open.set(made, trace);
      if (trace) cleanup(() => trace.end());
      const evidence = new Evidence(made);
      onFailure(async (failure) => {
        await evidence.addTo(failure);
        await trace?.save();
      });
      return made;
    },
    { name: 'context' },
  );
  const ownPage = fixture(async () => (await ownContext()).newPage(), { name: 'page' });

  aroundStep((step, run) =>
    groupStep(step, open.values(), () => keepTimeoutsFit(() => [...open.keys()], run)),
  );

  const inUse = (context: BrowserContext): BrowserContext => {
    fitTimeouts([context]);
    open.get(context)?.noteUse();
    return context;
  };
  return {
    browser: async () => browserFor(await settings()),
    context: async () => inUse(await ownContext()),
    async page() {
      const page = await ownPage();
      inUse(page.context());
      return page;
    },
  };
}
