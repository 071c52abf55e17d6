import fs from 'node:fs';
import path from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { expect } from 'chai';
import { LoggedProject, SERIAL_AND_WORKERS } from '../fixtures/support';

const STEPS = (options: string) => `const { playwright } = require('fredastaire/playwright');
  const launch = { executablePath: process.env.CHROMIUM_PATH ?? '/usr/bin/chromium' };
  const { browser, context: browserContext, page } = playwright({ launch, ${options} });
  Object.assign(globalThis, { playwright, launch, browser, browserContext, page });
  addSteps({
    'a page': async () => (await page()).setContent('<button>Order</button><script>console.log("hello"); oops()</script>'),
    'I press {word}': async (name) => (await page()).getByRole('button', { name }).click(),
    'I dawdle and press {word}': async (name) => { const it = await page(); await sleep(1200); await it.getByText(name).click(); },
    'it is wrong': () => false,
  });`;

function shop(options: string, files: Record<string, string>) {
  const logged = new LoggedProject(STEPS(options), files);
  logged.project.write({ '.mocharc.json': '{ "require": ["helpers.js", "steps.js"] }' });
  return logged;
}

const scenario = (...steps: string[]) => ({
  'test/a.feature': ['Feature: F', 'Scenario: s', ...steps].join('\n'),
});

function traces({ project }: LoggedProject) {
  const folder = path.join(project.dir, 'test-results');
  const names = project.has('test-results') ? fs.readdirSync(folder) : [];
  return names
    .filter((name) => name.endsWith('.zip'))
    .map((name) => eventsIn(fs.readFileSync(path.join(folder, name))));
}

/** The events in the file trace.trace of an archive, found by the archive's directory at its end. */
function eventsIn(zip: Buffer) {
  const entry = zip.lastIndexOf('trace.trace') - 46;
  const local = zip.readUInt32LE(entry + 42);
  const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
  const text = inflateRawSync(zip.subarray(start, start + zip.readUInt32LE(entry + 20))).toString();
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

describe('fredastaire/playwright', () => {
  for (const [mode, flags] of Object.entries(SERIAL_AND_WORKERS)) {
    it(`gives a failure a screenshot, the console and a trace with its steps, ${mode}`, async () => {
      const project = shop("trace: 'failure'", {
        ...scenario('Given a page', 'When I press Order', 'Then it is wrong', 'Scenario: t', 'Given a page'),
      });
      const { code, stdout } = await project.run(...flags);
      expect(code, stdout).to.equal(1);
      expect(stdout).to.include('The page has thrown ReferenceError: oops is not defined');
      expect(stdout).to.match(/Attachment "screenshot": \S+png/);
      expect(stdout).to.match(/To open it: npx playwright-core show-trace test-results\/s-trace\S+zip/);
      const [, file] = /Attachment "browser console": (\S+)/.exec(stdout);
      expect(project.project.read(file)).to.match(/\[log\] hello[^]*\[uncaught\] ReferenceError: oops/);

      const [events, ...others] = traces(project);
      const calls = events.filter(({ type }) => type === 'before');
      const groups = calls.filter(({ method }) => method === 'tracingGroup');
      expect([groups.map(({ title, apiName }) => title ?? apiName), others]).to.eql([
        ['Given a page', 'When I press Order', 'Then it is wrong'],
        [],
      ]);
      expect(calls.find(({ method }) => method === 'click').parentId).to.equal(groups[1].callId);
    });
  }

  it('records no trace by default, and otherwise those that it is asked for', async () => {
    const files = {
      'test/a.js': "it('a', page); it('b', async () => { await page(); assert(current.attempt > 1); });",
    };
    const counts = [];
    for (const options of ['', "trace: 'retry'", "trace: 'always'"]) {
      const project = shop(options, files);
      expect((await project.run('--retries', '1')).code).to.equal(0);
      counts.push(traces(project).length);
    }
    expect(counts).to.eql([0, 1, 3]);
  });

  it('shares one browser, gives each test a context, and passes the options on', async () => {
    const spec = `const phone = playwright(async () => ({ launch, device: 'Pixel 7', locale: 'fr' }));
      let first;
      it('a', async () => { first = await page(); await (await browserContext()).addCookies([{ name: 'a', value: 'b', url: 'http://a.test' }]); });
      it('b', async () => {
        note(first.isClosed(), (await (await browserContext()).cookies()).length, (await phone.browser()) === (await browser()));
        note(await (await phone.page()).evaluate('[screen.width, navigator.language].join()'));
        await (await browser()).close();
      });
      it('c', async () => note((await page()).isClosed()));`;
    const { code, log, out } = await shop('', { 'test/a.js': spec }).run();
    expect([code, log], out).to.eql([0, ['true 0 true', '412,fr', 'false']]);
  });

  it("gives 30 seconds in place of Mocha's default, and only with a page", async () => {
    const spec = `addSteps({ limit: () => note(world.timeout()) });
      describe.isolated('A', () => { given('limit').and('a page').and('limit'); it('a', () => {}); });
      describe('B', function () { this.timeout(9000); given('a page').and('limit'); it('b', () => {}); });
      describe('C', () => { it('c', async () => { await page(); await sleep(2100); }); });`;
    const { code, log, out } = await shop('', { 'test/a.js': spec }).run();
    expect([code, log], out).to.eql([0, ['2000', '30000', '9000']]);
  });

  it('names the locator in a timeout, also late in a step', async () => {
    const project = shop('', scenario('Given a page', 'When I dawdle and press Cancel'));
    const { code, stdout } = await project.run('--timeout', '4000');
    expect(stdout).to.include("waiting for getByText('Cancel')").and.not.include('\u001b');
    expect(code).to.equal(1);
  });

  it('shows the error of a check whose own timeout is that of the step', async () => {
    const spec =
      "addSteps({ late: async () => (await page()).getByText('Cancel').waitFor({ timeout: 3100 }) }); thus('late');";
    const { stdout } = await shop('', { 'test/a.js': spec }).run('--timeout', '3000');
    expect(stdout).to.match(/Timeout of 3000ms exceeded[^]*waiting for getByText\('Cancel'\)/);
  });

  it('leaves no temporary folder of a trace', async () => {
    const { project } = shop("trace: 'failure'", { ...scenario('Given a page'), 'tmp/keep': '' });
    const folder = path.join(project.dir, 'tmp');
    expect((await project.cli(['test'], { env: { TMPDIR: folder } })).code).to.equal(0);
    expect(fs.readdirSync(folder).filter((name) => /trac/.test(name))).to.eql([]);
  });

  it('lets a test fail for an error of its page, as the manual says', async () => {
    const spec =
      "it('a', async () => { (await page()).on('pageerror', assert.ifError); await step('a page'); await sleep(300); });";
    const { code, stdout } = await shop('', { 'test/a.js': spec }).run();
    expect([code, /ifError.*oops is not defined/.test(stdout)], stdout).to.eql([1, true]);
  });

  it('closes the browser after the cleanups on Ctrl-C', async () => {
    const spec = `it('a', async () => {
      const it = await page(); cleanup(async () => note(await it.evaluate('1 + 1')));
      (await browser()).on('disconnected', () => note('closed')); log('UP'); await sleep(20000);
    });`;
    const project = shop('', { 'test/a.js': spec });
    const { child, until, ended } = project.start();
    await until('UP');
    child.kill('SIGINT');
    expect([await ended, project.log]).to.eql([130, ['2', 'closed']]);
  });

  const refusals = {
    "device: 'Pixel7'": /knows no device 'Pixel7'.*Pixel \d/,
    "trace: 'on'": /takes 'failure', 'retry', 'always'/,
  };
  for (const [options, message] of Object.entries(refusals)) {
    it(`fails for ${options}`, async () => {
      const { stdout } = await shop(options, scenario('Given a page')).run();
      expect(stdout)
        .to.match(message)
        .and.match(/In fixture: context\s+defined at steps.js:3/);
    });
  }
});
