import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { launch } from '../support/browser';

const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
};

/** Serves a folder on loopback. */
export async function serve(folder: string) {
  const server = http.createServer((request, response) => {
    const file = path.join(folder, new URL(request.url, 'http://127.0.0.1').pathname);
    fs.readFile(file, (error, body) => {
      const type = TYPES[path.extname(file)] ?? 'text/plain';
      response.writeHead(error ? 404 : 200, { 'content-type': `${type}; charset=utf-8` }).end(body);
    });
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const close = () => server.close().closeAllConnections();
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close };
}

export const IMPORT_MAP = `<script type="importmap">${JSON.stringify({
  imports: {
    fredastaire: '/node_modules/fredastaire/dist/src/browser/index.mjs',
    'fredastaire/browser': '/node_modules/fredastaire/dist/src/browser/index.mjs',
    'fredastaire/steps': '/node_modules/fredastaire/dist/src/browser/steps.mjs',
    'fredastaire/match': '/node_modules/fredastaire/dist/src/browser/match.mjs',
  },
})}</script>`;

/** The end of a page's script. It runs Mocha, and leaves an `Outcome` on the page. */
export const RUN = `
  const results = { passed: [], pending: [], failed: [] };
  mocha.run((failures) => (window.outcome = { failures, ...results }))
    .on('pass', (test) => results.passed.push(test.fullTitle()))
    .on('pending', (test) => results.pending.push(test.fullTitle()))
    .on('fail', (test, { code, message, stack }) => results.failed.push({ title: test.fullTitle(), code, message, stack }));`;

export interface Outcome {
  /** What Mocha's callback got. */
  failures: number;
  passed: string[];
  pending: string[];
  failed: { title: string; code?: string; message: string; stack: string }[];
}

/** Gives the calling suite a way to open a page of Mocha's in Chromium, and to wait for the end of its run. */
export function useMochaPages() {
  let browser: Browser;
  // One tab serves all, since a new one costs more than most runs do.
  let page: Page;
  let log: string[] = [];
  before(async () => {
    browser = await launch();
    page = await browser.newPage();
    page.on('console', (message) => log.push(message.text()));
    page.on('pageerror', (error) => log.push(`uncaught: ${error.stack}`));
  });
  after(() => browser?.close());

  return async function runPage(folder: string, address: string, isOver = 'window.outcome') {
    const server = await serve(folder);
    log = [];
    try {
      await page.goto(`${server.origin}/${address}`, { timeout: 100_000 });
      const outcome = await (await page.waitForFunction(isOver, undefined, { timeout: 100_000 })).jsonValue();
      return { ...(outcome as Outcome), page };
    } catch (error) {
      throw new Error(`The run did not end. The page logged:\n${log.join('\n')}`, { cause: error });
    } finally {
      server.close();
    }
  };
}
