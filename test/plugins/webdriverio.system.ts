// WebdriverIO brings its own Mocha, and wraps the globals `it` and `before` for its hooks and its snapshots.
import { expect } from 'chai';
import { install, projectWith, withStandIn } from './support';

const PACKAGES = ['cli', 'local-runner', 'mocha-framework', 'spec-reporter'].map(
  (name) => `@wdio/${name}@9.33.1`,
);

/** With a host and a port, it neither downloads nor starts a driver or a browser. */
const configOn = (port: number) => `exports.config = {
  hostname: '127.0.0.1',
  port: ${port},
  capabilities: [{ browserName: 'stand-in', 'wdio:enforceWebDriverClassic': true }],
  autoXvfb: false,
  specs: ['./test/*'],
  framework: 'mocha',
  mochaOpts: { ui: 'fredastaire', timeout: 30000 },
  reporters: ['spec'],
  logLevel: 'error',
  afterTest(test, context, { passed }) { require('node:fs').appendFileSync('told.txt', test.title + ': ' + passed + '\\n'); },
};`;

const driver = (url: string) => ({
  value: url === '/session' ? { sessionId: 'one', capabilities: { browserName: 'stand-in' } } : 'Shop',
});

const STEPS = `require('fredastaire').addSteps({
  'the title is {word}': async (title) => (await browser.getTitle()) === title,
  'the title is as before': async () => { expect(await browser.getTitle()).toMatchSnapshot(); },
});`;

describe('WebdriverIO', () => {
  let modules: string;
  before(() => {
    modules = install('webdriverio', PACKAGES);
  });

  /** `told` is what its `afterTest` was called with. */
  function runOn(file: string, text: string) {
    return withStandIn(driver, async (port) => {
      const files = {
        'wdio.conf.js': configOn(port),
        'steps.js': STEPS,
        'told.txt': '',
        [`test/${file}`]: text,
      };
      const project = projectWith(modules, files);
      const result = await project.node(['node_modules/@wdio/cli/bin/wdio.js', 'run', 'wdio.conf.js']);
      return { ...result, project, told: project.read('told.txt').split('\n').filter(Boolean) };
    });
  }

  it('calls afterTest for a plain test, which can take a snapshot', async () => {
    const spec =
      "describe('A', () => { it('reads', async () => { expect(await browser.getTitle()).toMatchSnapshot(); }); });";
    const { code, told, out, project } = await runOn('a.js', spec);
    expect({ code, told }, out).to.deep.equal({ code: 0, told: ['reads: true'] });
    expect(project.read('test/__snapshots__/a.js.snap')).to.include('A > reads').and.include('Shop');
  });

  it('calls afterTest for each scenario, with its result', async () => {
    const feature =
      'Feature: F\nScenario: right\nThen the title is Shop\nScenario: wrong\nThen the title is Bank';
    const { code, told, out } = await runOn('a.feature', feature);
    expect({ code, told }, out).to.deep.equal({ code: 1, told: ['right: true', 'wrong: false'] });
  });

  it('calls afterTest for a thus, which can take a snapshot', async () => {
    const spec = "describe('A', () => { thus('the title is Shop'); thus('the title is as before'); });";
    const { code, told, out, project } = await runOn('a.js', spec);
    expect({ code, told }, out).to.deep.equal({
      code: 0,
      told: ['Then the title is Shop: true', 'Then the title is as before: true'],
    });
    expect(project.read('test/__snapshots__/a.js.snap'))
      .to.include('A > Then the title is as before')
      .and.include('Shop');
  });

  it('leaves it.each in place, and calls afterTest for each row', async () => {
    const spec =
      "describe('A', () => { it.each([1, 2])('row', (row) => { expect(row).toBeGreaterThan(0); }); });";
    const { code, told, out } = await runOn('a.js', spec);
    expect({ code, told }, out).to.deep.equal({ code: 0, told: ['row: 1: true', 'row: 2: true'] });
  });
});
