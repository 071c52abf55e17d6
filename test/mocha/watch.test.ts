import { expect } from 'chai';
import { Project, script } from '../support/project';
import { useWatch } from './watching';

const stepFile = (body: string) => script(`addSteps({ ${body} });`);

describe('--watch', () => {
  const watch = useWatch();

  it('picks up edited, removed and mended steps, and edited features', async () => {
    const project = new Project({
      'steps.js': "require('./more');",
      'more.js': stepFile("a: () => log('first'), gone: () => {}"),
      'steps.mjs': "import { addSteps } from 'fredastaire'; addSteps({ kept: () => {} });",
      'local.js': stepFile('local: () => {}'),
      'test/a.js': "require('../local'); thus('a').and('gone').and('kept').and('local');",
      'test/b.feature': 'Feature: F\nScenario: old\n* kept',
    });
    const next = watch(project, ['--extension', 'js,feature']);
    expect(await next({}, 'first')).to.include('5 passing');
    expect(await next({ 'more.js': stepFile("a: () => log('second')") }, 'second')).to.include.members([
      '4 passing',
      '1) And gone',
    ]);
    expect(await next({ 'test/b.feature': 'Feature: F\nScenario: new\n* a' }, '✔ new')).not.to.include(
      '✔ old',
    );
    await next({ 'more.js': 'not JavaScript' }, 'SyntaxError', /at /);
    expect(await next({ 'more.js': stepFile("a: () => log('third'), gone: () => {}") }, 'third')).to.include(
      '5 passing',
    );
  });

  it('picks up the first step of a file that had none, and runs no other file of --require again', async () => {
    const project = new Project({
      'steps.js': "require('./more');",
      'more.js': '',
      'late.js': '',
      'setup.js': "console.log('set up');",
      'test/a.js': "thus('a').and('b');",
    });
    const next = watch(project, ['--require', 'late.js', '--require', 'setup.js']);
    expect(await next({}, 'set up')).to.include('0 passing');
    expect(await next({ 'more.js': stepFile("a: () => log('first')") }, 'first')).to.include('1 passing');
    const last = await next({ 'late.js': stepFile("b: () => log('second')") }, 'second');
    expect(last).to.include('2 passing').and.not.include('set up');
  });

  it('warns of each ES module that it cannot reload, and of no other file', async () => {
    const project = new Project({
      'steps.js': stepFile('a: () => {}'),
      'steps.mjs': "import { addSteps } from 'fredastaire'; addSteps({ b: () => {} });",
      'setup.mjs': '',
      'helper.mjs': '',
      'test/a.js': "require('../helper.mjs'); require('chai'); thus('a').and('b');",
      'test/b.mjs': "it('c', () => {});",
      'test/c.feature': 'Feature: F\nScenario: S\n* a',
    });
    const next = watch(project, ['--require', 'setup.mjs', '--extension', 'js,mjs,feature']);
    const warnings = (await next({}, '4 passing', /STALE_MODULE/)).filter((line) =>
      line.startsWith('Warning'),
    );
    expect(warnings.map((line) => line.split(' ')[1])).to.deep.equal([
      'helper.mjs:1:',
      'steps.mjs:1:',
      'test/b.mjs:1:',
    ]);
    expect(warnings[0]).to.include('fredastaire test --watch');
  });

  it('picks up edited and removed steps of the setting `steps`', async () => {
    const withType = (body: string) =>
      `require('fredastaire').defineParameterType({ name: 'x', regexp: /x/ });${stepFile(body)}log('loaded');`;
    const project = new Project({
      'package.json': '{ "fredastaire": { "steps": "steps/*.js" } }',
      'steps/a.js': withType("a: () => log('first'), gone: () => {}"),
      'test/a.js': "thus('a').and('gone');",
    });
    const next = watch(project, []);
    expect(await next({}, 'first')).to.include('2 passing');
    const second = await next({ 'steps/a.js': withType("a: () => log('second')") }, 'second');
    expect(second).to.include('1) And gone');
    expect(second.filter((line) => line.endsWith('loaded'))).to.have.length(1);
  });
});
