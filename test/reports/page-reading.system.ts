import path from 'node:path';
import { expect } from 'chai';
import { ReportFile } from '../../src/reports/report-file';
import { accessibilityFindings, useBrowser } from '../support/browser';
import { story } from '../support/project';
import { DESKTOP, expectNames, expectTexts, PHONE, testNamed } from './page-support';
import { greyPng } from './pictures';
import { attempt, record, START, suite, test } from './records';

const STEPS = `
  'a shop': () => {},
  'a till': () => { throw new Error('it sells no pears'); },
  'the stock is counted': () => assert.deepStrictEqual({ apples: 1 }, { apples: 2 }),
  'a receipt': () => attach('receipt', 'thank you'),
  'it looks right': () => compare('actual.png', true),
  'it has its size': () => compare('small.png', false),
  'it settles': eventually(() => compare(++world.tries > 1 ? 'small.png' : 'actual.png', true), { timeout: 600, interval: 5 }),
  'it settles in a step': eventually(() => step('it looks right'), { timeout: 300, interval: 20 }),
  'no tries': () => { world.tries = 0; },`;

const SPEC = `
globalThis.compare = (actual, hasDifference) => {
  const { readFileSync } = require('node:fs');
  attach('expected', readFileSync('expected.png'));
  attach('actual', readFileSync(actual));
  if (hasDifference) attach('difference', readFileSync('difference.png'));
  throw new Error('The pictures differ.');
};
describe('Shop', () => {
  given('a shop');
  describe('Counting', () => thus('the stock is counted'));
  describe('Paying', () => { given('a till'); it('takes cash', () => {}); });
  describe('Selling', () => { it('sells no pears', () => {}); it('sells plums', () => {}); });
});
describe('Looks', () => {
  given('no tries');
  for (const text of ['it looks right', 'it has its size', 'it settles', 'it settles in a step']) thus(text);
});`;

const FEATURE = `Feature: Receipts
  Printed on paper.

  Scenario: Printing
    Given a receipt
`;

describe('reading the page', () => {
  const open = useBrowser();
  const project = story(STEPS, SPEC, {
    'test/a.feature': FEATURE,
    'expected.png': greyPng(900, 500, 200),
    'actual.png': greyPng(900, 500, 140),
    'difference.png': greyPng(900, 500, 60),
    'small.png': greyPng(600, 400, 140),
  });
  const report = path.join(project.dir, 'r.html');
  const COUNTED = 'Then the stock is counted';
  const found = (words: string, options: object = DESKTOP) =>
    open(report, `#${new URLSearchParams({ q: words })}`, options);

  before(async () => {
    const { code, out } = await project.mocha(['test/*'], { env: { FREDASTAIRE_REPORT: 'r.html' } });
    expect(code, out).to.equal(6);
  });

  it('searches all that it shows', async () => {
    const page = await open(report);
    const searches = {
      'Shop › Selling': ['sells no pears', 'sells plums'],
      'a.feature:4': ['Printing'],
      '"Expected apples: 2, but got apples: 1"': [COUNTED],
      'a.feature:5': ['Printing'],
      '"its setup failed"': ['takes cash'],
      '"on paper" "thank you" steps.js:4': ['Printing'],
    };
    for (const [words, names] of Object.entries(searches)) {
      await page.getByRole('searchbox').fill(words);
      await expectNames(page, names);
    }
  });

  it('puts a test whose title has the whole phrase first, even before a failure', async () => {
    await expectNames(await found('sells no pears'), ['sells no pears', 'Given a till']);
  });

  it('gives a failed step its own red row below the green setup', async () => {
    for (const name of ['Given a till', COUNTED]) {
      const page = await found(`"${name}"`);
      const shown = testNamed(page, name);
      await expectTexts(shown.locator('.step.passed > .row .text'), ['Given a shop']);
      await expectTexts(shown.locator('.step.failed > .row .text'), [name]);
      expect(await shown.locator('.step.failed .message').count()).to.equal(1);
    }
  });

  it('keeps the filter and the open test in a link, and in the address', async () => {
    const page = await open(report, '#q=shop&status=failed');
    await testNamed(page, 'Given a till').getByRole('link').click();
    await expectTexts(page.locator('.linked .name'), ['Given a till']);
    await expectTexts(page.locator('[aria-expanded=true] .name'), [COUNTED, 'Given a till']);
    expect(page.url()).to.include('#q=shop&status=failed&test=');

    const other = await found('Selling');
    await testNamed(other, 'sells plums').getByRole('button').click();
    await other.reload();
    await expectNames(other, ['sells no pears', 'sells plums']);
    await expectTexts(other.locator('[aria-expanded=true] .name'), ['sells plums']);
    const stale = await open(report, `${new URL(other.url()).hash}&status=failed`);
    await expectNames(stale, ['sells plums']);
  });

  it('keeps the signs in a copy of a diff', async () => {
    const page = await found(`"${COUNTED}"`);
    await page.locator('.diff pre').selectText();
    expect(await page.evaluate('getSelection().toString()')).to.match(/^- +apples: 1\n\+ +apples: 2$/m);
  });

  it('tells where a step is defined, by keyboard and by touch', async () => {
    const page = await found('Selling', PHONE);
    const step = page.getByRole('button', { name: /Given a shop/ });
    await step.press('Enter');
    await expectTexts(page.locator('.defined'), ['Defined at steps.js:1']);
    await step.tap();
    await expectTexts(page.locator('.defined'), []);
  });

  it('shows the pictures of a comparison side by side', async () => {
    const sets = {
      '"Then it looks right"': ['expected', 'actual', 'difference'],
      '"it has its size"': ['expected', 'actual'],
    };
    for (const [words, names] of Object.entries(sets)) {
      const page = await found(words);
      await expectTexts(page.locator('.comparison b'), names);
      const figures = await page.locator('.comparison figure').all();
      const boxes = await Promise.all(figures.map((figure) => figure.boundingBox()));
      expect(new Set(boxes.map(({ y }) => y)).size).to.equal(1);
      expect(await accessibilityFindings(page)).to.deep.equal([]);
    }
  });

  it('enlarges a picture on a phone, without widening the page', async () => {
    const page = await found('"Then it looks right"', PHONE);
    const picture = page.getByRole('img', { name: 'actual' });
    expect((await picture.boundingBox()).width).to.be.within(250, 390);
    await picture.tap();
    await page.locator('.picture[aria-pressed=true]').waitFor();
    expect((await picture.boundingBox()).width).to.equal(900);
    expect(await page.evaluate('document.documentElement.scrollWidth')).to.equal(390);
  });

  it('shows only the last comparison of an eventually step, until asked for more', async () => {
    const page = await found('"it settles"');
    await page.getByRole('button', { name: 'Expand all' }).click();
    await expectTexts(
      page.locator('.comparison b'),
      Array(2).fill(['expected', 'actual', 'difference']).flat(),
    );
    const settles = testNamed(page, 'Then it settles');
    const last = settles.getByRole('img', { name: 'actual' });
    expect(
      await last.evaluate((image: HTMLImageElement) => image.decode().then(() => image.naturalWidth)),
    ).to.equal(600);
    await settles.getByRole('button', { name: /earlier comparisons/ }).click();
    await settles.locator('.comparison').nth(1).waitFor();
    expect(await settles.locator('.comparison').count()).to.be.within(2, 6);
  });

  describe('with workers', () => {
    const file = path.join(project.dir, 'workers.html');
    before(() => {
      const ran = (title: string, start: number, duration: number) =>
        test(title, 'passed', { attempts: [{ ...attempt([]), start: START + start, duration, worker: 1 }] });
      const quick = Array.from({ length: 60 }, (_, at) => ran(`quick ${at}`, 9000, 0));
      new ReportFile(file).write(
        record([suite('s', [ran('short', 0, 1), ran('long', 1, 8000), ...quick, ran('last', 9001, 999)])]),
      );
    });

    for (const tool of ['Expand all', 'Collapse all']) {
      it(`leads from a bar to its test after "${tool}", and names the worker`, async () => {
        const page = await open(file, '', DESKTOP);
        await page.getByRole('button', { name: tool }).click();
        await page.getByRole('link', { name: 'Timeline' }).click();
        await page.getByTitle('s › last').click();
        await expectTexts(page.locator(':focus[aria-expanded=true] .name'), ['last']);
        expect((await page.locator(':focus').boundingBox()).y).to.be.within(0, 900);
        await expectTexts(page.locator('.linked .worker'), ['Ran on worker 1']);
      });
    }

    it('reaches a short bar beside a long one, and bars that cover each other', async () => {
      const page = await open(file, '#view=timeline', PHONE);
      await page.getByTitle('s › short').tap();
      await expectTexts(page.locator('.linked .name'), ['short']);
      await page.goBack();
      await page.getByRole('button', { name: 'Worker 1' }).tap();
      await page.locator('.ran a').getByText('s › quick 30').tap();
      await expectTexts(page.locator('.linked .name'), ['quick 30']);
    });
  });
});
