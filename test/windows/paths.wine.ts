import { expect } from 'chai';
import { lines, script } from '../support/project';
import { COMMAND, manifest, MOCHA, until, WindowsProject } from './support';

const SPEC = script(`
describe('Cart', () => {
  given('a cart');
  it('is empty', () => {});
  it('is heavy', () => assert.fail('it is light'));
});`);
const STEPS = script(`log('the steps load'); addSteps({ 'a cart': () => {} });`);

const shop = (files = {}) =>
  new WindowsProject({
    'package.json': manifest({ steps: 'Steps/*.js' }),
    'Steps/cart.js': STEPS,
    'test/Cart.js': SPEC,
    ...files,
  });

describe('paths on Windows', () => {
  it('selects by file:line in any letter case, and loads a step file once', async () => {
    const project = shop({ 'test/Cart.js': `require('../Steps/cart.js');${SPEC}` });
    const cwd = project.windowsDir.toLowerCase();
    const fromEditor = await project.expectRun(['test', 'test/Cart.js:3'], 0, '1 passing', { cwd });
    expect(fromEditor.lines.filter((line) => line === 'the steps load')).to.have.length(1);
    const { out } = await shop().expectRun(['test', '.\\TEST\\cart.JS:4'], 1, '0 passing');
    expect(out).to.include('it is light');
  });

  it('gives the same ids and lines, and the same --failed, whatever the spelling of the folder', async () => {
    const project = shop({ 'Steps/cart.js': STEPS.replace("log('the steps load');", '') });
    const cwd = project.windowsDir.toLowerCase();
    const list = async (options) =>
      JSON.parse((await project.expectRun(['test', '--list', '--json'], 0, ']', options)).out);
    const listed = await list({ cwd });
    expect(listed.map(({ file, line }) => `${file}:${line}`)).to.deep.equal([
      'test/Cart.js:3',
      'test/Cart.js:4',
    ]);
    expect(listed).to.deep.equal(await list({}));

    const { out } = await project.expectRun(['test'], 1, '1 passing', { cwd });
    expect(out).not.to.match(/fredastaire.dist/);
    await project.expectRun(['test', '--failed'], 1, '0 passing');
  });

  it('shows no frame of Mocha or of ours in a failure', async () => {
    const project = new WindowsProject({ 'test/a.js': "it('fails', () => { throw new Error('broken'); });" });
    const { lines } = await project.expectRun(['test'], 1, 'Error: broken');
    const frames = lines.filter((line) => line.startsWith('at '));
    expect(
      frames.map((frame) => /test.a\.js:1|node:internal/.test(frame)),
      frames.join('\n'),
    ).not.to.include(false);
  });

  it("reloads steps under Mocha's --watch in a folder that is spelt in lower case", async () => {
    const project = shop({ 'test/Cart.js': SPEC.replace("assert.fail('it is light')", '{}') });
    const cwd = project.windowsDir.toLowerCase();
    const running = project.launch([MOCHA, '--ui', 'fredastaire', '--watch'], { cwd });
    await until(() => running.output().includes('2 passing'), running);
    project.write({ 'Steps/cart.js': STEPS.replace('{} }', "process.exit(log('the new step runs')) }") });
    await until(() => running.output().includes('the new step runs'), running);
    expect((await running.ended).out).not.to.match(/Warning|already/);
  });

  it('takes backslashes, drives and .. in --steps, and loads step files in the order of Linux', async () => {
    const says = (name: string) => `console.log('${name} loads');`;
    const project = shop({ 'a/z.js': says('a/z'), 'a2.js': says('a2'), '[id]/b.js': says('b') });
    const globs = ['Steps\\cart.js', `${project.windowsDir}\\a\\*.js`, 'a\\..\\a2.js', '.\\[id]\\b.js'];
    const flags = globs.flatMap((glob) => ['--steps', glob]);
    const { out } = await project.expectRun(['test', 'test\\Cart.js:3', ...flags], 0, '1 passing');
    expect(lines(out).slice(0, 4)).to.deep.equal(['the steps load', 'b loads', 'a/z loads', 'a2 loads']);
  });

  it('finds the same rows in filesAt for each way of writing a glob', async () => {
    const project = new WindowsProject({
      'data/deep/one.in': 'one',
      'test/a.js': script(`
        const { join } = require('node:path');
        for (const glob of ['../data/**/*.in', '..\\\\data\\\\**\\\\*.in', join(__dirname, '../data/**/*.in')]) {
          const [{ name, input }] = filesAt({ input: glob }, { cwd: __dirname });
          it('reads', () => log(name, input.text, require('node:util').inspect(input)));
        }`),
    });
    const result = await project.expectRun(['test'], 0, '3 passing');
    expect(result.lines.filter((line) => line === 'deep/one one ../data/deep/one.in')).to.have.length(3);
  });

  it('selects by file:line in TypeScript, as CommonJS and as an ES module', async () => {
    const spec = "type Count = number;\n\nit('one', (): void => {});\nit('two', (): void => {});";
    const project = new WindowsProject({ 'test/A.ts': spec, 'test/B.mts': spec });
    const cwd = project.windowsDir.toLowerCase();
    const { out } = await project.expectRun(['test', 'test/A.ts:4', 'test/B.mts:4'], 0, '2 passing', { cwd });
    expect(out).not.to.include('one');
  });

  it('names places with forward slashes in check', async () => {
    const project = shop({ 'features/a.feature': 'Feature: A\r\n  Scenario: B\r\n    Given a basket\r\n' });
    const cwd = project.windowsDir.toLowerCase();
    const { code, out } = await project.launch([COMMAND, 'check', 'test', 'features'], { cwd }).ended;
    expect(out).to.include('features/a.feature:3').and.include('a basket').and.not.include('a cart');
    expect(code).to.equal(1);
  });
});
