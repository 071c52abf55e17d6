import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { lines, mochaMajor, Project, script, TSCONFIG } from '../support/project';

const stepFile = (body: string) => script(`addSteps({ ${body} });`);

describe('--watch', () => {
  let child;
  afterEach(async () => {
    if (child?.kill('SIGINT')) await once(child, 'close');
  });

  /** Starts watching. The result writes files, and resolves to the output of the run in which `sign` shows. */
  function watch(project: Project, args: string[]) {
    child = project.start('node', project.mochaArgs(['--watch', ...args]));
    let out = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (out += text));
    return async (files: Record<string, string>, sign: string, end = /\d+ passing/) => {
      out = '';
      // Written in place, a file is empty for a moment, and the watcher may run on that and drop the rest.
      for (const [name, content] of Object.entries(files)) {
        project.write({ 'next.tmp': content });
        fs.renameSync(path.join(project.dir, 'next.tmp'), path.join(project.dir, name));
      }
      for (let waited = 0; !(out.includes(sign) && end.test(out.slice(out.indexOf(sign)))); waited++) {
        if (waited === 600) expect.fail(`"${sign}" never showed in:\n${out}`);
        await setTimeout(50);
      }
      // The watcher drops a change that follows another of the same file too closely.
      await setTimeout(400);
      return lines(out);
    };
  }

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

  const typed = (word: string) =>
    `import { addSteps } from 'fredastaire';\naddSteps({ a: (): void => console.log('${word}') });`;
  for (const [loader, mode] of [['require=ts-node/register'], ['import=tsx'], ['import=tsx', '--parallel']]) {
    it(`picks up an edited TypeScript step file with ${loader} ${mode ?? ''}`, async function () {
      const project = new Project({
        '.mocharc.json': JSON.stringify({ 'node-option': [loader], extension: ['ts'], jobs: 2 }),
        'tsconfig.json': TSCONFIG,
        'steps.ts': typed('first'),
        'test/a.ts': "thus('a');",
      });
      const node = parseInt((await project.node(['-p', 'process.versions.node'])).stdout);
      // There, Node's own type stripping takes the file before ts-node can, and as an ES module.
      if (loader.includes('ts-node') && mochaMajor === 10 && node >= 22) this.skip();
      const next = watch(project, mode ? [mode] : []);
      expect(await next({}, 'first')).to.include('1 passing');
      expect(await next({ 'steps.ts': typed('second') }, 'second')).to.include('1 passing');
    });
  }
});
