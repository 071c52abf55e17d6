import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { host, Project } from '../support/project';
import { FEATURES, projectOf, saidIn, stepFile } from './support';

const SUITE = { steps: "Given('a step', () => say('ran'));", feature: '\nScenario: a\nGiven a step' };

describe('loading fredastaire/cucumber', () => {
  it('gives import the names of require, and says what to use for those that it does not support', async () => {
    const main = `import { createRequire } from 'node:module';
      import * as api from 'fredastaire/cucumber';
      const required = createRequire(import.meta.url)('fredastaire/cucumber');
      console.log(Object.keys(required).filter((name) => api[name] !== required[name]));
      const { Formatter, SnippetsFormatter, Given, Before, defineParameterType, world, wrapPromiseWithTimeout } = api;
      for (const use of [
        () => class extends Formatter {},
        () => new SnippetsFormatter(),
        () => Given('a'),
        () => Given('a', { timeout: '1s' }, () => {}),
        () => Before('@a and', () => {}),
        () => defineParameterType({ name: 'int', regexp: /a/ }),
        () => world.a,
        () => wrapPromiseWithTimeout(new Promise(() => {}), 1, 'too slow'),
      ]) try { await use(); } catch (error) { console.log(error.message); }`;
    const { out } = await new Project({ 'main.mjs': main }).node(['main.mjs']);
    const expected = [
      /^\[\]$/,
      /does not support Formatter. Use a Mocha reporter/,
      /does not support SnippetsFormatter. Use: fredastaire check/,
      /^Given\(\) at main.mjs:9 takes a function/,
      /^Given\(\) at main.mjs:10 needs a number/,
      /^Before\(\) at main.mjs:11 cannot use its tags/,
      /main.mjs:12 cannot define \{int\}/,
      /^world was used outside a step/,
      /^too slow$/,
    ];
    expected.forEach((pattern, at) => expect(out.split('\n')[at]).to.match(pattern));
  });

  it('is refused after a feature, which would have missed its hooks', async () => {
    const project = projectOf({ ...SUITE, steps: '' }).write({
      'late.js': stepFile('Before(() => assert.fail());'),
    });
    project.write({ 'steps.js': "require('fredastaire').addSteps({ 'a step'() {} });" });
    const { out, code } = await project.mocha([FEATURES, 'late.js']);
    expect(out)
      .to.include('fredastaire/cucumber was loaded after features/a.feature')
      .and.include('--require');
    expect(code).to.equal(1);
  });

  it('refuses the hooks of a spec under --parallel, where features would pass without them', async () => {
    const project = projectOf(SUITE).write({ 'hooks.js': stepFile('After(() => assert.fail());') });
    const { out, code } = await project.mocha(['hooks.js', FEATURES, '--parallel', '--jobs', '2']);
    expect(out).to.include('hooks.js loads as a spec').and.include('the setting "steps"');
    expect(code).to.equal(1);
  });

  it('tells the support code of a worker which one it is', async () => {
    const steps = `const { CUCUMBER_PARALLEL, CUCUMBER_WORKER_ID, CUCUMBER_TOTAL_WORKERS } = process.env;
      Given('a step', () => say(CUCUMBER_PARALLEL, CUCUMBER_WORKER_ID, CUCUMBER_TOTAL_WORKERS));`;
    const project = projectOf({ ...SUITE, steps });
    await project.mocha([FEATURES]);
    await project.mocha([FEATURES, '--parallel', '--jobs', '3']);
    expect(saidIn(project)).to.deep.equal(['undefined undefined undefined', 'true 0 3']);
  });

  if (fs.existsSync(path.join(host.modules, '@cucumber/cucumber'))) {
    const strays = {
      'that only loads it': ['old.js', "require('@cucumber/cucumber');", ', by old.js'],
      'in an ES module that defines a hook': [
        'old.mjs',
        "import { After } from '@cucumber/cucumber'; After(() => {});",
        '',
      ],
    };
    for (const [name, [file, text, by]] of Object.entries(strays)) {
      it(`stops at an import of cucumber-js ${name}`, async () => {
        const project = projectOf(SUITE).write({ [file]: text });
        const { out, code } = await project.mocha(['--require', file, FEATURES]);
        expect(out)
          .to.include(`@cucumber/cucumber has been loaded too${by}. `)
          .and.include("to 'fredastaire/cucumber'");
        expect([code, saidIn(project)]).to.deep.equal([1, []]);
      });
    }

    it('fails a run in which a step loads cucumber-js', async () => {
      const project = projectOf({
        ...SUITE,
        steps: "Given('a step', () => { require('@cucumber/cucumber'); });",
      });
      const run = await project.json([FEATURES]);
      expect([run.code, run.errors[0].code]).to.deep.equal([1, 'ERR_FREDASTAIRE_MIXED_IMPORTS']);
    });
  }

  it('defines nothing twice under --watch, and keeps what an ES module has defined', async () => {
    const steps = (word: string) => `
      BeforeAll(() => say('up')); AfterAll(() => say('down ${word}'));
      defineParameterType({ name: 'size', regexp: /big/ });
      Before(() => say('${word}'));
      Given('a {size} step', (size) => {});`;
    const project = projectOf({
      steps: steps('one'),
      feature: '\nScenario: a\nGiven a big step\nAnd a kept step',
    });
    project.write({
      'steps.mjs': `import { appendFileSync } from 'node:fs'; import { Given, World } from 'fredastaire/cucumber';
        Given('a kept step', function () { appendFileSync('said.txt', 'kept\\n'); });`,
    });
    const child = project.start(
      'node',
      project.mochaArgs(['--watch', '--watch-files', 'steps.js', FEATURES]),
    );
    let out = '';
    child.stdout.on('data', (text) => (out += text));
    const ended = async (runs: number) => {
      while ((out.match(/\d passing/g) ?? []).length < runs && child.exitCode === null) await setTimeout(50);
    };
    try {
      await ended(1);
      // The watcher drops a change that comes too soon.
      await setTimeout(400);
      project.write({ 'next.tmp': stepFile(steps('two')) });
      fs.renameSync(path.join(project.dir, 'next.tmp'), path.join(project.dir, 'steps.js'));
      await ended(2);
    } finally {
      if (child.kill('SIGINT')) await once(child, 'close');
    }
    expect(saidIn(project).slice(0, 8).join()).to.equal('up,one,kept,down one,up,two,kept,down two');
  });
});
