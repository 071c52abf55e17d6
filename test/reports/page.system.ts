import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import type { Page } from 'playwright-core';
import { accessibilityFindings, useBrowser } from '../support/browser';
import { Project, script } from '../support/project';
import { throughCucumberHtml, readMessages } from './formats';
import { expectNames, testNamed } from './page-support';
import { HOSTILE, sampleProject } from './sample';

const names = (page: Page) => page.locator('.test .name').allTextContents();

describe('the page, in a browser', () => {
  const open = useBrowser();
  const project = sampleProject();
  const report = path.join(project.dir, 'out/report.html');
  const FAILURES = ['Two astronauts board', 'Given a broken pump', HOSTILE.shown];

  before(async () => {
    const { code, out } = await project.mocha(['test/*'], {
      env: { FREDASTAIRE_REPORT: 'out/report.html,out/report.ndjson' },
    });
    expect(code, out).to.equal(FAILURES.length);
  });

  it('opens on the failures, with nested steps, the diff and the source', async () => {
    const page = await open(report);
    expect(await page.title()).to.equal('Failed: spacecraft');
    expect((await names(page)).slice(0, 3)).to.deep.equal(FAILURES);
    const failure = testNamed(page, FAILURES[0]);
    expect(await failure.locator('.step.failed > .row .text').allTextContents()).to.deep.equal([
      'Then the crew is Neil and Buzz',
      "the ship has{ crew: [ 'Neil', 'Buzz' ] }",
    ]);
    expect(await failure.locator('.line.actual mark').allTextContents()).to.deep.equal(['Michael']);
    expect(await failure.locator('.line.expected mark').allTextContents()).to.deep.equal(['Buzz']);
    expect(await failure.locator('.line.thrown').textContent()).to.include('assert.deepStrictEqual');
    expect(await page.getByText('a running API').count()).to.equal(1);
  });

  it('searches titles, steps and errors, and filters by status, tag and file', async () => {
    const page = await open(report);
    const searches = {
      'LISTS ships': ['lists its ships'],
      '"it launches"': ['has one ship fewer', 'refuels in orbit'],
      'no pressure': ['Given a broken pump'],
      nowhere: [],
    };
    for (const [words, found] of Object.entries(searches)) {
      await page.getByRole('searchbox').fill(words);
      await expectNames(page, found);
    }
    await page.getByRole('searchbox').fill('');
    await page.getByRole('button', { name: /^Failed/ }).click();
    await expectNames(page, FAILURES);
    await page.getByLabel('Tag').selectOption('@crew');
    await expectNames(page, [FAILURES[0]]);
    await page.reload();
    await expectNames(page, [FAILURES[0]]);
    await page.getByLabel('Tag').selectOption('');
    await page.getByLabel('File').selectOption('test/fleet.js');
    await expectNames(page, ['Given a broken pump']);
  });

  it('shows retries, known failures, warnings and the slowest steps', async () => {
    const page = await open(report, '#status=retried');
    await page.getByRole('button', { name: /Attempt 1/ }).click();
    expect(await page.locator('.message').textContent()).to.equal('Error: not yet');
    await page.getByRole('button', { name: /^Known/ }).click();
    await expectNames(page, ['refuels in orbit']);
    await page.getByRole('link', { name: 'Slowest steps' }).click();
    expect(await page.locator('tbody th').first().textContent()).to.match(/^a running API steps.js:\d+$/);
    await page.getByRole('link', { name: 'Warnings' }).click();
    expect(await page.locator('.warning').textContent()).to.include('WARN_FREDASTAIRE_');
  });

  it('links to a test', async () => {
    const link = await testNamed(await open(report), 'lists its ships')
      .getByRole('link')
      .getAttribute('href');
    const page = await open(report, link, { viewport: { width: 800, height: 400 } });
    const focused = page.locator('button:focus[aria-expanded=true]');
    expect(await focused.textContent()).to.equal('lists its ships');
    expect((await focused.boundingBox()).y).to.be.within(0, 400);
    await (await open(report, '#test=gone&view=constructor&page=x')).getByText('is not here').waitFor();
  });

  it('works by keyboard', async () => {
    const page = await open(report);
    for (const key of ['j', 'j', 'j', 'k']) await page.keyboard.press(key);
    expect(await page.locator(':focus .name').textContent()).to.equal(FAILURES[1]);
    await page.keyboard.press('Enter');
    await page.locator(':focus[aria-expanded=true]').waitFor();
    await page.keyboard.press('Enter');
    await page.locator(':focus[aria-expanded=false]').waitFor();
    await page.keyboard.press('/');
    await page.keyboard.type('lists');
    await expectNames(page, ['lists its ships']);
    await page.keyboard.press('Enter');
    expect(await page.locator(':focus .name').textContent()).to.equal('lists its ships');
  });

  it("shows pictures, links large files, and keeps users' text as text", async () => {
    const page = await open(report);
    await page.getByRole('button', { name: 'Expand all' }).click();
    const picture = page.getByRole('img', { name: 'cockpit' });
    expect(
      await picture.evaluate((image: HTMLImageElement) => image.decode().then(() => image.naturalWidth)),
    ).to.equal(1);
    const failure = testNamed(page, HOSTILE.shown);
    expect(await failure.locator('.message').textContent()).to.equal(`Error: ${HOSTILE.shown}`);
    expect(await failure.locator('.attachment pre').allTextContents()).to.deep.equal([
      HOSTILE.html,
      HOSTILE.svg,
    ]);
    expect(await page.locator('#page :is(script, svg, iframe)').count()).to.equal(0);
    expect(await page.evaluate('window.ran')).to.equal(undefined);

    const href = await failure.locator('.attachment a').getAttribute('href');
    expect(fs.statSync(new URL(href, page.url())).size).to.equal(6e6);
    const download = page.waitForEvent('download');
    await failure.getByRole('button', { name: 'Download' }).first().click();
    expect(fs.readFileSync(await (await download).path(), 'utf8')).to.equal(HOSTILE.html);
  });

  it('has a policy that stops any request or added script', async () => {
    const page = await open(report);
    page.removeAllListeners('console');
    page.removeAllListeners('request');
    const refused = await page.evaluate(`new Promise((done) => {
      const found = new Set();
      addEventListener('securitypolicyviolation', (event) => found.add(event.effectiveDirective).size === 3 && done([...found]));
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = 1' }));
      new Image().src = 'beside.png';
      fetch('report.ndjson').catch(() => {});
    })`);
    expect(refused).to.have.members(['script-src-elem', 'img-src', 'connect-src']);
  });

  for (const [colorScheme, width] of [
    ['light', 1200],
    ['dark', 360],
  ] as const) {
    it(`has no finding from axe-core and fits its window, ${colorScheme} and ${width} wide`, async () => {
      for (const view of ['', '#view=steps', '#view=warnings']) {
        const page = await open(report, view, { colorScheme, viewport: { width, height: 800 } });
        expect(await accessibilityFindings(page)).to.deep.equal([]);
        expect(await page.evaluate('document.documentElement.scrollWidth')).to.be.at.most(width);
      }
    });
  }

  it('follows the dark mode of the system, and has a switch', async () => {
    const page = await open(report, '', { colorScheme: 'dark' });
    const red = async () =>
      parseInt((await page.evaluate<string>('getComputedStyle(document.body).backgroundColor')).slice(4));
    expect(await red()).to.be.below(50);
    await page.getByRole('button', { name: /light and dark/ }).click();
    expect(await red()).to.be.above(200);
  });

  it("has Messages that Cucumber's own page shows", async () => {
    const { envelopes } = readMessages(project.read('out/report.ndjson'));
    project.write({ 'cucumber.html': await throughCucumberHtml(envelopes) });
    const page = await open(path.join(project.dir, 'cucumber.html'));
    for (const text of ['Two astronauts board', 'lists its ships', 'a running API', 'no pressure']) {
      await page.getByText(text).first().waitFor();
    }
  });

  it('holds 10,000 tests in 3 MiB and 5,000 nodes, and searches them', async () => {
    const large = new Project({
      'test/a.js': script(`
        addSteps({ 'a tank of {int} litres': (n) => { world.n = n; }, 'the pump {word} runs': (name, data) => step('a valve'), 'a valve': () => {} });
        for (let i = 0; i < 10000; i++) describe('tank ' + Math.random().toString(36) + ' @group' + (i % 50), () => {
          given('a tank of ' + i + ' litres');
          when('the pump p' + i + ' runs', { rate: Math.random() });
          and('a valve');
          it('holds ' + i + ' litres', () => assert.deepStrictEqual({ n: world.n }, { n: i % 100 ? i : -1 }));
        });`),
    });
    const { code } = await large.mocha(['--reporter', 'min'], { env: { FREDASTAIRE_REPORT: 'large.html' } });
    expect(code).to.equal(100);
    const file = path.join(large.dir, 'large.html');
    expect(fs.statSync(file).size).to.be.at.most(3 * 2 ** 20);

    const page = await open(file);
    const nodes = () =>
      page.evaluate<number>(
        '{ let n = 0; for (const all = document.createNodeIterator(document); all.nextNode(); ) n++; n }',
      );
    const counts = [await nodes()];
    await page.getByRole('link', { name: 'Next' }).click();
    await page.getByRole('link', { name: 'Previous' }).waitFor();
    counts.push(await nodes());
    expect(Math.max(...counts)).to.be.at.most(5000);
    await page.getByRole('searchbox').pressSequentially('p9876');
    await expectNames(page, ['holds 9876 litres']);
    console.log(`      ${(fs.statSync(file).size / 2 ** 20).toFixed(2)} MiB, ${Math.max(...counts)} nodes`);
  });
});
