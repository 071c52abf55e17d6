// Plug-ins put their code around a hook or test by replacing its `fn`, at some time before it runs.
import { expect } from 'chai';
import { inModes } from '../support/modes';
import { Project, script, story } from '../support/project';

const NOTE = `const note = (line) => require('node:fs').appendFileSync('log.txt', line + '\\n');`;

const WRAP = `${NOTE}
  globalThis.wrapping = new (require('node:async_hooks').AsyncLocalStorage)();
  globalThis.wrap = (runnable) => {
    const { fn, type } = runnable;
    runnable.fn = async function () {
      note('enter ' + type);
      try {
        return await wrapping.run(type, () => fn.call(this));
      } catch (error) {
        note('caught ' + error.message);
        throw error;
      } finally {
        note('leave ' + type);
      }
    };
  };`;
const WRAP_TESTS = `${WRAP} exports.mochaHooks = { beforeEach() { wrap(this.currentTest); } };`;

const DEFINITION = `async (word) => {
  await sleep(1);
  note(word + ' in ' + wrapping.getStore());
  if (word === 'fails') throw new Error('broken');
}`;
const OURS = `addSteps({ 'it {word}': ${DEFINITION} });`;
const CUCUMBERS = `require('fredastaire/cucumber').Given('it {word}', ${DEFINITION});`;

const feature = (word: string) => ({ 'test/a.feature': `Feature: F\nScenario: S\nWhen it ${word}` });

const KINDS = {
  "a step's hook": {
    type: 'hook',
    plugIn: WRAP,
    steps: OURS,
    files: (word: string) => ({
      'test/a.js': `describe('A', function () { this.on('beforeAll', wrap); given('it ${word}'); it('a', () => {}); });`,
    }),
  },
  'a thus': {
    type: 'test',
    plugIn: WRAP_TESTS,
    steps: OURS,
    files: (word: string) => ({ 'test/a.js': `describe('A', () => { thus('it ${word}'); });` }),
  },
  'a scenario': { type: 'test', plugIn: WRAP_TESTS, steps: OURS, files: feature },
  "a scenario by cucumber-js's rules": { type: 'test', plugIn: WRAP_TESTS, steps: CUCUMBERS, files: feature },
};

for (const [kind, { type, plugIn, steps, files }] of Object.entries(KINDS)) {
  describe(`a wrapper around the fn of ${kind}`, () => {
    const projectThat = (word: string) =>
      new Project({ 'plug-in.js': plugIn, 'steps.js': script(NOTE + steps), 'log.txt': '', ...files(word) });
    const ARGS = ['--require', './plug-in.js', 'test/a.*'];
    const logOf = (project: Project) => project.read('log.txt').trim().split('\n');

    inModes('is called, and the step runs inside it', async (run) => {
      const project = projectThat('passes');
      const { code, counts, stderr } = await run(project, ARGS);
      expect(logOf(project)).to.deep.equal([`enter ${type}`, `passes in ${type}`, `leave ${type}`]);
      expect([code, counts, stderr]).to.deep.equal([0, [1, 0, 0], '']);
    });

    it("sees the step's error, which is reported once", async () => {
      const project = projectThat('fails');
      const { code, errors } = await project.json(ARGS);
      expect(logOf(project)).to.deep.equal([
        `enter ${type}`,
        `fails in ${type}`,
        'caught broken',
        `leave ${type}`,
      ]);
      expect([code, errors.map(({ message }) => message)]).to.deep.equal([1, ['broken']]);
    });
  });
}

describe('a plug-in that wraps Runnable#run, and there replaces the fn for one call', () => {
  it('has its function called for each step of each attempt', async () => {
    const spec = `const { prototype } = require('mocha').Runnable, { run } = prototype;
      prototype.run = function (done) {
        const { fn } = this;
        this.fn = function () { log(this.test.type); return fn.call(this); };
        try { run.call(this, done); } finally { this.fn = fn; }
      };
      describe.isolated('A', function () { this.retries(1); given('a step'); thus('passes the second time'); });`;
    const steps = "'a step': async () => {}, 'passes the second time': async () => current.attempt > 1";
    const { stdout, stderr, code } = await story(steps, spec).mocha();
    expect([stdout.match(/^(hook|test)$/gm), stderr, code]).to.deep.equal([
      ['hook', 'test', 'hook', 'test'],
      '',
      0,
    ]);
  });
});

describe('the source that a reporter shows for a thus', () => {
  it('is empty, and no code of ours', async () => {
    const spec = "describe('A', function () { thus('a step'); log(JSON.stringify(this.tests[0].body)); });";
    expect((await story("'a step'() {}", spec).mocha()).stdout).to.match(/^""$/m);
  });
});
