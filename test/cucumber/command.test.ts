// `fredastaire cucumber` on the locked cucumber-js. command.system.ts compares it with other versions, flag by flag.
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { follow } from '../cli/support';
import { itOnPosix } from '../support/posix';
import { host, lines, Project } from '../support/project';
import { assertAlike, CucumberProject, MESSAGES } from './compare';
import { FORMATS, SHOP, theirSteps } from './shop';
import { casesIn, envelopesIn } from './support';

const OURS =
  "const { addSteps, attach, beforeScenario, cleanup, eventually, step } = require('fredastaire');";

function projectWith(steps: string, feature: string, more = {}) {
  return new CucumberProject({
    'features/steps.js': theirSteps(OURS + steps),
    'features/a.feature': `Feature: a\n${feature}`,
    ...more,
  });
}

const statusesIn = (project: Project) =>
  casesIn(envelopesIn(project, 'out/messages.ndjson')).map(({ steps }) =>
    steps.map(({ status }) => status).join(),
  );

describe('fredastaire cucumber', () => {
  it('gives the calls, the exit code and the reports of cucumber-js, and prints with our reporter', async () => {
    // These belong to the project's other tests.
    const files = {
      ...SHOP,
      '.mocharc.json': '{ "ui": "tdd", "require": "missing.js" }',
      'package.json': '{ "fredastaire": { "steps": "missing.js", "tags": "@db" } }',
    };
    const args = ['--retry', '1', '--retry-tag-filter', '@flaky', '--order', 'random:7', ...FORMATS];
    const { ours } = await assertAlike({ files, args });
    expect(ours.stdout).to.match(/5 passing[^]*1 pending[^]*5 failing/);
    expect(ours.stdout).to.include('defined at features/support/steps.js:18');
    expect(ours.stderr).to.include('no parameter type {unknown} is defined');
  });

  it('leaves standard output to a formatter, and reruns what --fail-fast has skipped', async () => {
    const args = ['--fail-fast', '--format', 'progress', ...MESSAGES];
    const { ours, theirs } = await assertAlike({ files: SHOP, args });
    expect(lines(ours.stdout)[0]).to.equal(lines(theirs.stdout)[0]);
    expect(ours.stdout).not.to.include('passing');

    const { project } = ours;
    const before = project.read('out/messages.ndjson');
    const listed = await project.ours(['--failed', '--list', '--json', '-t', '@good', ...MESSAGES]);
    expect(JSON.parse(listed.stdout).map(({ titles }) => titles.at(-1))).to.deep.equal(['skipped', 'last']);
    expect([project.said(), project.read('out/messages.ndjson')]).to.deep.equal([[], before]);

    const rerun = await project.ours(['--failed', '--no-strict', '--name', 'pending|adding', ...MESSAGES]);
    expect([rerun.code, statusesIn(project)]).to.deep.equal([0, ['PASSED,PENDING,PASSED']]);
    expect(rerun.stdout).to.include('1 pending');
  });

  it('names the undefined steps in a dry run, and calls nothing', async () => {
    const project = new CucumberProject(SHOP);
    const { code, stderr } = await project.ours(['--dry-run', ...MESSAGES]);
    expect([code, project.said()]).to.deep.equal([0, []]);
    expect(stderr).to.include("Then('nobody wrote that'").and.include('Ambiguous step "twice"');
    expect(statusesIn(project)).to.include('SKIPPED,SKIPPED,UNDEFINED,SKIPPED');
  });

  it('runs BeforeAll and AfterAll when no scenario is selected, and fails if they do', async () => {
    const project = projectWith(
      "BeforeAll(() => say('up')); AfterAll(() => assert.fail('no way down'));",
      '',
    );
    const { code, stderr } = await project.ours();
    expect([code, project.said()]).to.deep.equal([1, ['up']]);
    expect(stderr).to.include('No scenario is selected').and.include('no way down');
  });

  it('works with the rest of the package, and tells formatters of each failure that it can', async () => {
    const project = projectWith(
      `let worlds = 0, tries = 0;
      setWorldConstructor(class { constructor() { if (++worlds === 4) throw new Error('no world'); } });
      defineParameterType({ name: 'kept', regexp: /\\w+/, transformer: async (word) => (world.word = word) });
      beforeScenario('@early', () => assert.fail('too early'));
      Given('{int} tries of {kept}', eventually((count, word) => ++tries === count && world.word === word, { interval: 1 }));
      Given('a leak', () => cleanup(() => assert.fail('still open')));
      addSteps({ 'ours, with {kept}': (word) => { attach('note', word); return step('4 tries of this'); } });`,
      `Scenario: one\nThen 3 tries of that\nAnd ours, with it
      Scenario: two\nGiven a leak
      @early\nScenario: three\nGiven a leak
      Scenario: four\nGiven a leak\nAnd a leak`,
    );
    const { code, stderr } = await project.ours(['-f', 'summary', '--report', 'r.xml', ...MESSAGES]);
    expect([code, ...statusesIn(project)]).to.deep.equal([
      1,
      'PASSED,PASSED',
      'PASSED',
      'FAILED',
      'FAILED,SKIPPED',
    ]);
    expect(stderr).to.include('still open');
    expect(project.read('r.xml')).to.include('no world');
    expect(envelopesIn(project, 'out/messages.ndjson').at(-1).testRunFinished.success).to.equal(false);
  });

  it('lets a plug-in repeat and change scenarios, and stops by its name when it fails', async () => {
    const plugin = `module.exports = { type: 'plugin', coordinator({ on, transform }) {
      transform('pickles:order', ([one, two]) => {
        const steps = [...one.pickle.steps, { ...two.pickle.steps[0], id: 'added' }];
        return [two, { ...one, pickle: { ...one.pickle, id: 'copy', steps } }, two];
      });
      let count = 0;
      on('message', ({ testCaseFinished }) => { if (testCaseFinished && ++count === 2) throw new Error('lost'); });
    } };`;
    const project = projectWith(
      "Given('{word}', (word) => say(word)); AfterAll(() => say('AfterAll')); setInterval(() => {}, 1000);",
      'Scenario: one\nGiven a\nScenario: two\nGiven b',
      { 'plugin.js': plugin },
    );
    const { code, stderr } = await project.ours(['--plugin', './plugin.js']);
    expect([code, ...project.said()]).to.deep.equal([1, 'b', 'a', 'b', 'AfterAll']);
    expect(stderr).to.include('Plugin "./plugin.js"').and.include('lost');
  });

  itOnPosix('cleans up after Ctrl-C, and lets the formatters finish', async () => {
    const project = projectWith(
      `Given('it waits', { timeout: -1 }, () => { console.log('waiting'); return sleep(1e6); });
      After(() => say('After')); AfterAll(() => say('AfterAll'));`,
      'Scenario: one\nGiven it waits\nScenario: two\nGiven it waits',
    );
    const child = project.start(host.node, project.ourArgs(['-f', 'json:out/a.json', ...MESSAGES]));
    child.stdout.on('data', (text) => String(text).includes('waiting\n') && child.kill('SIGINT'));
    const [code] = await once(child, 'close');
    expect([code, ...project.said()]).to.deep.equal([130, 'After', 'AfterAll']);
    expect(statusesIn(project)).to.deep.equal(['FAILED,PASSED', 'SKIPPED,SKIPPED']);
    expect(JSON.parse(project.read('out/a.json'))[0].elements).to.have.length(2);
  });

  it('fails --parallel when a promise is rejected in the main process', async () => {
    const project = projectWith("Given('a', () => sleep(50));", 'Scenario: one\nGiven a', {
      'rejects.js': `module.exports = class extends require('@cucumber/cucumber').Formatter {
        constructor(options) {
          super(options);
          options.eventBroadcaster.on('envelope', async ({ testCaseFinished }) => { if (testCaseFinished) throw new Error('no report'); });
        }
      };`,
    });
    const { code, stdout, stderr } = await project.ours(['--parallel', '2', '-f', './rejects.js:out/a']);
    expect(stdout + stderr).to.include('no report');
    expect(code).to.equal(1);
  });

  it('runs --parallel on our workers, and tells formatters of one that dies', async () => {
    const project = projectWith(
      `const { CUCUMBER_WORKER_ID: id, CUCUMBER_TOTAL_WORKERS: total } = process.env, fs = require('node:fs');
      require('@cucumber/cucumber').setParallelCanAssign((pickle, running) => running.length === 0);
      // A worker must end in spite of this.
      if (id) setInterval(() => {}, 1000);
      Given('it is alone', async function () { say('in', id < 2, total); this.attach('note'); await sleep(50); say('out'); });
      Given('it dies once', () => { if (!fs.existsSync('died')) { fs.writeFileSync('died', ''); process.exit(3); } });
      Given('it dies', () => process.exit(3));`,
      `Scenario: one\nGiven it is alone\nScenario: two\nGiven it is alone
      @again\nScenario: three\nGiven it dies once\nScenario: four\nGiven it dies\nAnd nobody wrote this`,
    );
    const retry = ['--retry', '1', '--retry-tag-filter', '@again'];
    const { code, stdout } = await project.ours([
      '--parallel',
      '2',
      ...retry,
      '-f',
      'json:out/a.json',
      ...MESSAGES,
    ]);
    expect([code, ...project.said()]).to.deep.equal([1, 'in true 2', 'out', 'in true 2', 'out']);
    expect(statusesIn(project)).to.deep.equal(['PASSED', 'PASSED', 'FAILED', 'PASSED', 'FAILED,UNDEFINED']);
    expect(JSON.parse(project.read('out/a.json'))[0].elements[0].steps[0].embeddings).to.have.length(1);
    expect(stdout).to.match(/3 passing[^]*1 failing/);
  });

  it('runs again under --watch', async () => {
    const project = projectWith(
      "Given('{word}', (word) => say(word));",
      '@a\nScenario: one\nGiven first\nScenario: two\nGiven never',
    );
    const child = project.start(host.node, project.ourArgs(['--watch', '-t', '@a', '--reporter', 'dot']));
    const { until, ended } = follow(child);
    try {
      await until('Watching for changes.');
      project.write({ 'features/a.feature': 'Feature: a\n@a\nScenario: one\nGiven second' });
      await until('a.feature changed.');
      await until('Watching for changes.');
    } finally {
      child.kill('SIGTERM');
      await ended;
    }
    expect(project.said()).to.deep.equal(['first', 'second']);
  });

  const HANGS = 'module.exports = class { finished() { return new Promise(() => {}); } };';
  const refusals: [title: string, args: string[], steps: string, code: number, says: string][] = [
    ['--publish', ['--publish'], '', 2, '--publish is not supported'],
    ['a formatter that is missing', ['-f', 'nowhere:out/a'], '', 1, 'nowhere'],
    ['a formatter that never finishes', ['-f', './hangs.js'], '', 1, 'before the formatters had finished'],
    ['support code that exits', [], 'process.exit(0);', 1, 'no scenario ran'],
    [
      'a hook of fredastaire/cucumber',
      [],
      "require('fredastaire/cucumber').Before(() => {});",
      1,
      'features/steps.js:1 sets up a hook',
    ],
  ];
  for (const [title, args, steps, code, says] of refusals) {
    it(`fails for ${title}`, async () => {
      const project = projectWith(`${steps}Given('a', () => {});`, 'Scenario: one\nGiven a', {
        'hangs.js': HANGS,
      });
      const result = await project.ours(args);
      expect(result.stderr).to.include(says);
      expect(result.code).to.equal(code);
    });
  }

  it('fails for a failed scenario or hook, though a listener then exits with 0', async () => {
    const boom = "() => { throw new Error('boom'); }";
    for (const code of [
      `Given('a', ${boom});`,
      `Given('a', () => {}); BeforeAll(${boom});`,
      `(${boom})();`,
    ]) {
      const steps = `process.on('exit', () => process.exit(0)); ${code}`;
      const result = await projectWith(steps, 'Scenario: one\nGiven a').ours();
      expect([result.out.includes('boom'), result.code], code).to.deep.equal([true, 1]);
    }
  });

  it('passes on workers though a step leaves an exit code behind', async () => {
    const project = projectWith("Given('a', () => { process.exitCode = 3; });", 'Scenario: one\nGiven a');
    const { out, code } = await project.ours(['--parallel', '1']);
    expect([out.includes('1 passing'), code], out).to.deep.equal([true, 0]);
  });

  it('refuses a cucumber-js that is missing, too old, too new or changed, by name', async () => {
    const project = new CucumberProject({});
    fs.unlinkSync(path.join(project.dir, 'node_modules/@cucumber'));
    expect((await project.ours()).stderr).to.include('npm install --save-dev @cucumber/cucumber');
    for (const [version, says] of [
      ['10.9.0', 'is not supported'],
      ['14.0.0', 'is not supported'],
      ['13.99.0', 'has no lib/'],
    ]) {
      project.write({ 'node_modules/@cucumber/cucumber/package.json': JSON.stringify({ version }) });
      const { code, stderr } = await project.ours();
      expect([code, lines(stderr).length]).to.deep.equal([1, 1]);
      expect(stderr).to.include(`@cucumber/cucumber ${version} ${says}`);
    }
  });

  it('refuses flags and variables that cannot mean anything', async () => {
    const project = new CucumberProject({});
    const results = await Promise.all([
      project.ours([], { FREDASTAIRE_TAGS: '@a' }),
      project.ours(['--json']),
      project.ours(['--reporter']),
    ]);
    expect(results.map(({ code, stderr }) => `${code} ${stderr}`).join('')).to.match(
      /^2 .*FREDASTAIRE_TAGS.*use --tags[^]*2 .*--json goes with --list[^]*2 .*--reporter/,
    );
  });
});
