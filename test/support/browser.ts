import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';

const PLACES = ['/usr/bin/chromium', '/usr/bin/chromium-browser', '/usr/bin/google-chrome'];

export function chromiumPath() {
  const executablePath = process.env.CHROMIUM_PATH ?? PLACES.find((place) => fs.existsSync(place));
  if (!executablePath) throw new Error('These tests need Chromium. Install it, or set CHROMIUM_PATH.');
  return executablePath;
}

export function launch() {
  return chromium.launch({ executablePath: chromiumPath(), args: ['--no-sandbox'] });
}

/** Gives the calling suite a way to open files. A test fails if its page logs an error or makes a request. */
export function useBrowser() {
  let browser: Browser;
  let pages: Page[] = [];
  let complaints: string[] = [];
  before(async () => (browser = await launch()));
  after(() => browser?.close());
  afterEach(async () => {
    for (const page of pages) await page.context().close();
    const found = complaints;
    pages = [];
    complaints = [];
    expect(found).to.deep.equal([]);
  });

  return async function open(file: string, hash = '', options: BrowserContextOptions = {}) {
    const address = pathToFileURL(file).href;
    const page = await (await browser.newContext({ offline: true, ...options })).newPage();
    pages.push(page);
    page.on('console', (message) => complaints.push(`console: ${message.text()}`));
    page.on('pageerror', (error) => complaints.push(`error: ${error.message}`));
    page.on('request', (request) => {
      const url = request.url();
      if (url.split('#')[0] !== address && !/^(data|blob):/.test(url)) complaints.push(`request: ${url}`);
    });
    await page.goto(address + hash);
    await page.waitForSelector('h1');
    return page;
  };
}

/** The rules of axe-core that the page breaks, with where. */
export async function accessibilityFindings(page: Page): Promise<string[]> {
  await page.evaluate(fs.readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate<any>('axe.run({ preload: false })'); // eslint-disable-line @typescript-eslint/no-explicit-any
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
