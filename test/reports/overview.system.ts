import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import type { Page } from 'playwright-core';
import { ReportFile } from '../../src/reports/report-file';
import { accessibilityFindings, launch, useBrowser } from '../support/browser';
import { story } from '../support/project';
import { attempt, record, START, suite, test } from './records';
import { HOSTILE } from './sample';

const JENKINS_POLICY = "sandbox; default-src 'none'; img-src 'self'; style-src 'self'";

const STEPS = `
  'an app': () => { log('hello from the app'); attach('note', 'attached text'); cleanup(() => {}); },
  'the status is {int}': (n) => n === 201,
  'it flickers': () => assert(current.attempt > 1, 'not yet'),
  'it takes a while': () => sleep(1500),`;

const FEATURE = `@api @timeout:60000
Feature: Status
  A description.

  Background:
    Given an app

  Scenario Outline: Asked
    Then the status is <n>

    Examples:
      | n   |
      | 200 |

  @retries:1
  Scenario: Shaky
    Then it flickers

  Scenario: Slow
    Then it takes a while
`;

const SPEC = `describe('Tax', () => {
  for (let n = 1; n < 20; n++) it('rounds ' + n, () => { log(${JSON.stringify(HOSTILE.html)}); throw new Error('off by ' + n); });
});`;

const nodesIn = (page: Page) =>
  page.evaluate<number>(
    '{ let n = 0; for (const all = document.createNodeIterator(document); all.nextNode(); ) n++; n }',
  );

describe('the page of a run with twenty failures', () => {
  const open = useBrowser();
  const project = story(STEPS, SPEC, { 'features/a.feature': FEATURE });
  const report = path.join(project.dir, 'r.html');

  before(async () => {
    const build = { GITHUB_SERVER_URL: 'https://git.example', GITHUB_REPOSITORY: 'a/b', GITHUB_RUN_ID: '9' };
    const env = {
      FREDASTAIRE_REPORT: 'r.html',
      ...build,
      GITHUB_SHA: '0123456789',
      GITHUB_EVENT_NAME: 'push',
    };
    const { code, out } = await project.mocha(['features/a.feature', 'test/a.js'], { env });
    expect(code, out).to.equal(20);
  });

  it('has all of them on its first screen, one line each, and opens the first', async () => {
    const page = await open(report, '', { viewport: { width: 1280, height: 1000 } });
    const gists = page.locator('.test.failed .gist');
    expect(await gists.count()).to.equal(20);
    expect(await gists.last().textContent()).to.equal('off by 19');
    expect((await gists.last().boundingBox()).y).to.be.below(980);

    const details = page.locator('.details');
    expect(await details.locator('.step .place').allTextContents()).to.deep.equal([
      'features/a.feature:6',
      'features/a.feature:9',
    ]);
    expect(await details.locator('.line.thrown').textContent()).to.include('n === 201');
    expect(await details.locator('.output pre').textContent()).to.equal('hello from the app');
    expect(await details.textContent())
      .to.include('A description.')
      .and.not.match(/attached text|cleanup\d/);

    await gists.first().click();
    await page.locator('.below').waitFor({ state: 'detached' });
    expect((await details.boundingBox()).y).to.be.below((await gists.first().boundingBox()).y);
  });

  it('names flaky tests and the build in its header, and keeps settings out of the tags', async () => {
    const page = await open(report);
    expect(await page.locator('header code').textContent()).to.equal('01234567');
    expect(await page.getByRole('link', { name: 'GitHub Actions #9' }).getAttribute('href')).to.equal(
      'https://git.example/a/b/actions/runs/9',
    );
    expect(await page.getByLabel('Tag').locator('option').allTextContents()).to.deep.equal([
      'All tags',
      '@api',
    ]);
    await page.getByRole('link', { name: '1 flaky' }).click();
    await page.locator('.message', { hasText: 'not yet' }).waitFor();
  });

  it('expands all, collapses all, and sorts by duration', async () => {
    const page = await open(report);
    await page.getByRole('button', { name: 'Expand all' }).click();
    await page.locator('.step', { hasText: 'cleanup' }).first().waitFor();
    expect(await page.locator('.details').count()).to.equal(22);
    expect(await page.locator('.output pre').nth(1).textContent()).to.equal(HOSTILE.html);
    expect(await accessibilityFindings(page)).to.deep.equal([]);
    await page.getByRole('button', { name: 'Collapse all' }).click();
    await page.locator('.details').first().waitFor({ state: 'detached' });
    await page.getByRole('button', { name: 'Sort by duration' }).click();
    await page.reload();
    await page.getByRole('heading', { name: 'Slowest first' }).waitFor();
    const times = (await page.locator('.test .time').allTextContents()).map(
      (text) => parseFloat(text) * (text.endsWith('ms') ? 1 : 1000),
    );
    expect(times)
      .to.have.length(22)
      .and.deep.equal(times.toSorted((a, b) => b - a));
  });

  it("lists each with its place and error under Jenkins's policy", async () => {
    const browser = await launch();
    try {
      const page = await browser.newPage();
      const headers = { 'content-type': 'text/html', 'content-security-policy': JENKINS_POLICY };
      await page.route('**/*', (route) => route.fulfill({ body: fs.readFileSync(report), headers }));
      await page.goto('http://127.0.0.1/r.html');
      const failures = await page.locator('ol').first().locator('li').allInnerTexts();
      expect(failures).to.have.length(20);
      expect(failures[0]).to.match(/features\/a.feature:13[^]*returned false/);
      expect(failures[19]).to.match(/rounds 19 \(test\/a.js:2\)\s+Error: off by 19/);
    } finally {
      await browser.close();
    }
  });

  it('falls back to that list when its record is damaged', async () => {
    project.write({ 'cut.html': project.read('r.html').replace(/(data-version="1">.{40})[^<]*/, '$1') });
    const page = await open(path.join(project.dir, 'cut.html'));
    expect(await page.locator('#page').textContent())
      .to.include('may be damaged')
      .and.include('off by 19');
  });

  it('draws a timeline of 10,000 tests on workers, whose bars lead to their tests', async () => {
    const tests = Array.from({ length: 10_000 }, (_, at) => {
      const errors = at === 7777 ? [{ name: 'Error', message: 'this one' }] : [];
      const attempts = [{ ...attempt([], ...errors), start: START + at, duration: 3, worker: at % 4 }];
      return test(`t${at}`, errors.length > 0 ? 'failed' : 'passed', { attempts });
    });
    const file = path.join(project.dir, 'workers.html');
    new ReportFile(file).write(record([suite('s', tests)]));
    const page = await open(file);
    await page.getByRole('link', { name: 'Timeline' }).click();
    await page.getByRole('group', { name: 'Worker 3' }).waitFor();
    expect(await nodesIn(page)).to.be.at.most(5000);
    await page.locator('.track .failed').click();
    await page.locator('.linked .message', { hasText: 'this one' }).waitFor();
    expect(await (await open(report)).getByRole('link', { name: 'Timeline' }).count()).to.equal(0);
  });
});
