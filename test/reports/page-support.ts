import { expect } from 'chai';
import type { Locator, Page } from 'playwright-core';

export const DESKTOP = { viewport: { width: 1400, height: 900 } };
export const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true };

export const testNamed = (page: Page, name: string) =>
  page.locator('.test', { has: page.locator('.name').getByText(name, { exact: true }) });

/** The page draws after the event that changes it. */
export async function expectTexts(locator: Locator, expected: string[]) {
  const isThere = async () => JSON.stringify(await locator.allTextContents()) === JSON.stringify(expected);
  for (let tries = 0; tries < 200 && !(await isThere()); tries++) {
    await locator.page().evaluate('new Promise(requestAnimationFrame)');
  }
  expect(await locator.allTextContents()).to.deep.equal(expected);
}

export const expectNames = (page: Page, expected: string[]) =>
  expectTexts(page.locator('.test .name'), expected);
