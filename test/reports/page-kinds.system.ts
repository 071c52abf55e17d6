import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { accessibilityFindings, useBrowser } from '../support/browser';
import { story, type Project } from '../support/project';
import { expectNames, expectTexts, PHONE, testNamed } from './page-support';

const TWO_SUITES = `
describe('A', () => it('one', () => {}));
describe('B', () => it('two', () => {}));`;

describe('the page of each kind of run', () => {
  const open = useBrowser();

  async function pageOf(project: Project, args: string[], exitCode: number) {
    const { code, out } = await project.cli([...args, '--report', 'out/r.html']);
    expect(code, out).to.equal(exitCode);
    return open(path.join(project.dir, 'out/r.html'), '', PHONE);
  }

  it('shows merged shards, and names one that is missing', async () => {
    const project = story('', TWO_SUITES);
    await Promise.all([1, 2].map((n) => project.cli(['test', '--shard', `${n}/2`, '--report', `${n}.html`])));
    const whole = await pageOf(project, ['merge', '1.html', '2.html'], 0);
    await expectTexts(whole.locator('.verdict'), ['Passed']);
    expect(await whole.locator('.facts').textContent()).to.include('merged from 2 reports');
    expect(await whole.locator('.name').allTextContents()).to.have.members(['one', 'two']);

    const part = await pageOf(project, ['merge', '1.html'], 1);
    await expectTexts(part.locator('.verdict'), ['Failed']);
    await expectTexts(part.getByRole('alert'), ['Shard 2/2 is missing.']);
  });

  it('shows no test of a dry run as passed', async () => {
    const page = await pageOf(story('', TWO_SUITES), ['test', '--dry-run'], 0);
    await expectTexts(page.locator('.verdict'), ['Dry run']);
    await expectTexts(page.locator('.problem'), ['This was a dry run: no test was executed.']);
    await expectTexts(page.locator('.test.skipped .name'), ['one', 'two']);
  });

  it('says that a run is incomplete, and which tests it never reached', async () => {
    const spec = `describe('A', () => { it('one', () => {}); it('exits', () => process.exit(0)); it('three', () => {}); });`;
    const page = await pageOf(story('', spec), ['test'], 1);
    await expectTexts(page.locator('.verdict'), ['Incomplete']);
    expect(await page.getByRole('alert').first().textContent()).to.include('The run is incomplete.');
    await page.getByRole('button', { name: /^Not run/ }).click();
    await expectNames(page, ['three']);
    await expectTexts(page.locator('.details .quiet'), ['The run never reached this test.']);
  });

  it('lists warnings with their places', async () => {
    const project = story('', TWO_SUITES, { 'test/empty.feature': 'Feature: Empty\n' });
    const page = await pageOf(project, ['test', 'test/a.js', 'test/empty.feature'], 0);
    await page.getByRole('link', { name: 'Warnings 1' }).click();
    await expectTexts(page.locator('.warning code'), ['WARN_FREDASTAIRE_EMPTY_FEATURE']);
    await expectTexts(page.locator('.warning .place'), ['test/empty.feature:1']);
  });

  it('links a large attachment, and only names one that could hold a script', async () => {
    const spec = `it('saves', () => { attach('big log', 'x'.repeat(6e6)); attach('dump', 'y'.repeat(6e6), 'text/html'); });`;
    const page = await pageOf(story('', spec), ['test'], 0);
    await expectTexts(page.locator('.attachment b'), ['big log', 'dump']);
    const href = await page.locator('.attachment a').getAttribute('href');
    expect(fs.readFileSync(new URL(href, page.url()), 'utf8').slice(0, 3)).to.equal('xxx');
    expect(await page.locator('.attachment code').textContent()).to.match(/^\.\.\/test-results\/.*\.html$/);
    expect(await page.evaluate('document.documentElement.scrollWidth')).to.equal(390);
  });

  it('filters by project, and links to a test of one project', async () => {
    const spec = `describe('Menu', () => { it('fits', () => assert.equal(current.project, 'desktop')); it('opens', () => {}); });`;
    const settings = { fredastaire: { projects: { desktop: {}, phone: {} } } };
    const page = await pageOf(story('', spec, { 'package.json': JSON.stringify(settings) }), ['test'], 1);
    await expectTexts(page.getByLabel('Project').locator('option'), ['All projects', 'desktop', 'phone']);
    await expectTexts(page.locator('.test.failed .path'), ['phone › Menu']);
    expect(await page.locator('.worker').textContent()).to.match(/^Ran on worker \d+$/);
    expect(await accessibilityFindings(page)).to.deep.equal([]);
    await page.getByLabel('Project').selectOption('desktop');
    await expectNames(page, ['fits', 'opens']);
    await testNamed(page, 'fits').getByRole('link').click();
    await page.reload();
    await expectTexts(page.locator('.linked.passed .name'), ['fits']);
    expect(await page.getByLabel('Project').inputValue()).to.equal('desktop');
  });

  it('counts the repeats of each test in a badge', async () => {
    const spec = `
      const fs = require('node:fs');
      describe('A', () => {
        it('steady', () => {});
        it('shaky', () => fs.writeFileSync('once', '', { flag: 'wx' }));
      });`;
    const page = await pageOf(story('', spec), ['test', '--repeat', '3'], 1);
    await expectTexts(testNamed(page, 'shaky').locator('.own .badge'), ['failed 2 of 3']);
    await expectTexts(testNamed(page, 'steady').locator('.own .badge'), ['3 repeats']);
  });
});
