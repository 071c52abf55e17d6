import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import type * as Playwright from 'playwright-core';

const BROWSERS = ['chromium', 'firefox', 'webkit'] as const;
const TRACES = ['failure', 'retry', 'always'] as const;
/** Each of them has the browsers and the devices. The first loads fastest. */
const PACKAGES = ['playwright-core', 'playwright', '@playwright/test'];

export type TraceMode = (typeof TRACES)[number];

/** All other options are those of Playwright's `newContext`. */
export interface PlaywrightOptions extends Playwright.BrowserContextOptions {
  /** Default: that of the device, or else `'chromium'`. */
  browser?: (typeof BROWSERS)[number] | undefined;
  /** The options of Playwright's `launch`. */
  launch?: Playwright.LaunchOptions | undefined;
  /** The name of one of Playwright's devices, such as `'Pixel 7'`. */
  device?: string | undefined;
  /** When a trace is kept. By default none is recorded, since a trace holds cookies. */
  trace?: TraceMode | undefined;
}

export interface Settings {
  browser: Playwright.BrowserType;
  launch: Playwright.LaunchOptions;
  context: Playwright.BrowserContextOptions;
  trace: TraceMode | undefined;
}

/** Throws on a bad option. It loads Playwright, so a process that opens no page never does. */
export function readOptions(options: PlaywrightOptions): Settings {
  if (typeof options !== 'object' || !options) {
    refuse(`takes an object of options, but got ${inspect(options)}.`);
  }
  const { browser, launch = {}, device, trace, ...own } = options;
  checkChoice('browser', browser, BROWSERS);
  checkChoice('trace', trace, TRACES);
  const library = loadPlaywright();
  const { defaultBrowserType = 'chromium', ...ofDevice } =
    device === undefined ? {} : deviceOf(library, device);
  return { browser: library[browser ?? defaultBrowserType], launch, context: { ...ofDevice, ...own }, trace };
}

function deviceOf({ devices }: typeof Playwright, name: string): (typeof devices)[string] {
  const found = Object.hasOwn(devices, name) && devices[name];
  if (found) return found;
  const start = String(name).slice(0, 4).toLowerCase();
  const similar = Object.keys(devices).filter(
    (each) => each.toLowerCase().startsWith(start) && !/landscape/.test(each),
  );
  const choices = similar.length > 0 ? similar.slice(-8) : ['Desktop Chrome', 'Pixel 7', 'iPhone 15'];
  return refuse(
    `knows no device ${inspect(name)}. Use a name from Playwright's devices, such as ${choices.join(', ')}.`,
  );
}

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  refuse(
    `takes ${choices.map((each) => inspect(each)).join(', ')} as its ${name}, but got ${inspect(value)}.`,
  );
}

function loadPlaywright(): typeof Playwright {
  const load = createRequire(__filename);
  const name = PACKAGES.find((each) => {
    try {
      return load.resolve(each);
    } catch {
      return false;
    }
  });
  if (name) return load(name) as typeof Playwright;
  const message = 'playwright() needs Playwright. Install it: npm install --save-dev playwright';
  throw Object.assign(new Error(message), { code: 'ERR_FREDASTAIRE_MISSING_PACKAGE' });
}

function refuse(problem: string): never {
  throw Object.assign(new TypeError(`playwright() ${problem}`), { code: 'ERR_FREDASTAIRE_INVALID_ARGUMENT' });
}
