import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { itOnPosix } from '../support/posix';
import { FEATURES, projectOf, saidIn } from './support';

const PARALLEL = ['--parallel', '--jobs', '2'];

const features = (...texts: string[]) =>
  Object.fromEntries(
    texts.map((text, at) => [`${at}.feature`, `Feature: f${at}\nScenario: s${at}\nGiven ${text}`]),
  );

/** What each process has said, without its id. */
function byProcess(said: string[]) {
  const ids = [...new Set(said.map((line) => line.split(' ')[0]))];
  return ids.map((id) =>
    said.flatMap((line) => (line.startsWith(`${id} `) ? line.slice(id.length + 1) : [])).join(),
  );
}

describe('the end of a suite from cucumber-js', () => {
  it('runs BeforeAll and AfterAll once in each worker, however long that takes', async () => {
    const project = projectOf({
      steps: `
        BeforeAll(() => { say(process.pid, 'up'); require('fredastaire').cleanup(() => say(process.pid, 'cleaned')); });
        // The pool gives a worker one second to end.
        AfterAll(() => sleep(1300).then(() => say(process.pid, 'down')));
        Given('a step', () => say(process.pid, 'step'));`,
      feature: features('a step', 'a step', 'a step', 'a step', 'a step'),
    });
    const run = await project.json([FEATURES, ...PARALLEL]);
    expect([run.code, run.counts, run.stderr]).to.deep.equal([0, [5, 0, 0], '']);
    for (const said of byProcess(saidIn(project))) expect(said).to.match(/^up(,step)+,down,cleaned$/);
  });

  const failures = {
    throws: "throw new Error('no way down');",
    'drops a promise': "Promise.reject(new Error('no way down')); return sleep(50);",
  };
  for (const [name, body] of Object.entries(failures)) {
    it(`fails a parallel run whose AfterAll ${name}`, async () => {
      const steps = `AfterAll(() => { ${body} }); Given('a step', () => {});`;
      const { out, code } = await projectOf({ steps, feature: features('a step', 'a step') }).mocha([
        FEATURES,
        ...PARALLEL,
      ]);
      expect(out).to.include('no way down');
      expect(code).to.equal(1);
    });
  }

  it('runs no file of a worker whose BeforeAll has failed', async () => {
    const steps =
      "BeforeAll(() => { say(process.pid, 'up'); assert.fail(); }); Given('a step', () => say('never'));";
    const project = projectOf({ steps, feature: features('a step', 'a step', 'a step') });
    expect((await project.json([FEATURES, ...PARALLEL])).counts).to.deep.equal([0, 3, 0]);
    expect(byProcess(saidIn(project))).to.satisfy((all) => all.every((said) => said === 'up'));
  });

  for (const flags of [[], PARALLEL]) {
    itOnPosix(`runs After and AfterAll on Ctrl-C${flags.length > 0 ? ', in parallel' : ''}`, async () => {
      const project = projectOf({
        steps: `
          Given('a long wait', { timeout: -1 }, () => { say(process.pid, 'waiting'); return sleep(1e6); });
          Given('more', () => say(process.pid, 'never'));
          After(({ result, willBeRetried }) => sleep(20).then(() => say(process.pid, result.status, willBeRetried)));
          AfterAll(() => sleep(20).then(() => say(process.pid, 'down')));`,
        feature: features('a long wait\nAnd more\nScenario: next\nGiven more'),
      });
      const child = project.start('node', project.mochaArgs([FEATURES, '--retries', '1', ...flags]));
      let out = '';
      child.stderr.on('data', (text) => (out += text));
      while (saidIn(project).length === 0 && child.exitCode === null) await setTimeout(20);
      child.kill('SIGINT');
      const [code] = await once(child, 'close');
      expect([code, byProcess(saidIn(project))]).to.deep.equal([130, ['waiting,FAILED false,down']]);
      expect(out).to.include('in the step "Given a long wait"');
    });
  }

  const losses = {
    'a step that never ends, with no time-out': [
      "Given('a step', { timeout: -1 }, (done) => {});",
      'in the step "Given a step"',
    ],
    'an exit in an After hook': [
      "Given('a step', () => {}); After(() => process.exit(0));",
      'in the hook After',
    ],
    'a promise that a last, synchronous step drops': [
      "Given('a step', () => void Promise.reject(new Error('dropped')));",
      'dropped',
    ],
    'a world that cannot be made': [
      "Given('a step', () => {}); setWorldConstructor(class { a = assert.fail('no world'); });",
      'no world',
    ],
  };
  for (const [name, [steps, words]] of Object.entries(losses)) {
    it(`fails for ${name}, in the report too`, async () => {
      const project = projectOf({ steps, feature: features('a step') });
      const { out, code } = await project.mocha([FEATURES], { env: { FREDASTAIRE_REPORT: 'r.xml' } });
      expect(out).to.include(words);
      expect(project.read('r.xml')).to.match(/<(failure|error)/);
      expect(code).to.equal(1);
    });
  }
});
