import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  addSteps,
  attach,
  beforeScenario,
  cleanup,
  current,
  eventually,
  oncePerRun,
  onFailure,
  step,
  world,
  type DataTable,
} from 'fredastaire';
import type { Browser, Page } from 'playwright-core';
import { startApi } from '../spacecraft/api';
import { launchBrowser } from './browser';

const FIRST_PORT = Number(process.env.FIRST_PORT ?? 4300);
/** All workers share this folder, as they would a real printer. */
const PRINTER = join(__dirname, 'printer');

beforeScenario('@browser', async () => {
  await step('a browser');
  await step('the page of an empty fleet');
});

export const steps = addSteps({
  // Each worker starts its own.
  'a browser': oncePerRun(async () => {
    world.timeout(60_000);
    world.browser = cleanup(await launchBrowser());
  }),
  'the page of an empty fleet': async () => {
    const api = await startApi(
      await readFile(join(__dirname, 'page.html'), 'utf8'),
      FIRST_PORT + current.worker,
    );
    cleanup(() => api.close());
    world.page = cleanup(await world.browser.newPage());
    onFailure(async () => attach('screenshot', await world.page.screenshot()));
    await world.page.goto(api.url);
  },
  'I build {string} with {int} seat(s)': async (name, seats) => {
    await world.page.getByLabel('Name').fill(name);
    await world.page.getByLabel('Seats').fill(String(seats));
    await world.page.getByRole('button', { name: 'Build' }).click();
  },
  'I send {string} aboard {string}': async (astronaut, spacecraft) => {
    await world.page.getByLabel('Spacecraft').selectOption({ label: spacecraft });
    await world.page.getByLabel('Astronaut').fill(astronaut);
    await world.page.getByRole('button', { name: 'Board' }).click();
  },
  'I print the list': async () => {
    // This fails if another test is printing, so such tests have the tag @lock:printer.
    await mkdir(PRINTER);
    cleanup(() => rm(PRINTER, { recursive: true }));
    await writeFile(join(PRINTER, 'list.txt'), await world.page.getByRole('list').innerText());
  },
  'the printout reads {string}': async (text) => {
    expect(await readFile(join(PRINTER, 'list.txt'), 'utf8')).to.equal(text);
  },

  // The page changes only when the API has answered, which is some time after the click.
  'the list has {int} item(s)': eventually(async (count) => {
    expect(await world.page.getByRole('listitem').count()).to.equal(count);
  }),
  'the list reads': eventually(async (lines: DataTable | string[]) => {
    const expected = Array.isArray(lines) ? lines : lines.raw().flat();
    expect(await world.page.getByRole('listitem').allTextContents()).to.deep.equal(expected);
  }),
  'the page warns {string}': eventually(async (warning) => {
    expect(await world.page.getByRole('alert').allTextContents()).to.deep.equal([warning]);
  }),
});

type WebSteps = typeof steps;

declare module 'fredastaire' {
  interface Steps extends WebSteps {}
  interface World {
    browser: Browser;
    page: Page;
  }
}
