// The same project runs under `--ui bdd` and under ours, and must give the same results.
import { expect } from 'chai';
import { describeOnPosix } from '../support/posix';
import { host, Project, script, story } from '../support/project';

const PARALLEL = ['--parallel', '--jobs', '2'];

function runAs(ui: string, project: Project, flags: string[], env = {}) {
  return project.node([`${host.modules}/mocha/bin/mocha.js`, '--ui', ui, ...flags], { env });
}

async function resultsAs(ui: string, project: Project, flags: string[], env = {}) {
  const json = ['-R', 'json', '-O', `output=${ui}.json`];
  const { code, stdout } = await runAs(ui, project, ['-t', '0', ...flags, ...json], env);
  const { passes, failures } = JSON.parse(project.read(`${ui}.json`));
  return {
    code,
    stdout,
    passes: passes.map((test) => test.fullTitle),
    failures: failures.map((test) => `${test.fullTitle}: ${test.err.message}`),
  };
}

async function sameResults(project: Project, flags: string[] = [], env = {}) {
  const [theirs, ours] = await Promise.all(
    ['bdd', 'fredastaire'].map((ui) => resultsAs(ui, project, flags, env)),
  );
  expect(ours).to.deep.equal(theirs);
  return ours;
}

const wrapRun = (body: string) => `
  const loaded = require('mocha'), { prototype } = (loaded.default ?? loaded).Runnable, { run } = prototype;
  prototype.run = function (done) { ${body} };`;

describe('a plug-in that wraps Runnable#run', () => {
  const GENERATORS = `
    describe('A', () => {
      beforeEach(function* () { this.value = yield Promise.resolve(1); });
      it('passes', function* () { if ((yield Promise.resolve(this.value)) !== 1) throw new Error('no hook'); });
      it('fails', function* () { this.retries(1); yield Promise.resolve(); throw new Error('no'); });
    });
    describe('B', () => { before(function* () { yield Promise.reject(new Error('no setup')); }); it('b', () => {}); });`;
  const plugIns = {
    'one that runs generators': './generators.js',
    // `npm run test:hosts` installs it.
    ...(process.env.CO_MOCHA && { 'co-mocha': process.env.CO_MOCHA }),
  };
  for (const [name, plugIn] of Object.entries(plugIns)) {
    it(`can replace the user's function: ${name}`, async () => {
      const generators = wrapRun(`
        const { fn } = this;
        if (fn.constructor.name === 'GeneratorFunction') this.fn = async function () {
          const steps = fn.call(this);
          for (let step = steps.next(); !step.done; ) step = steps.next(await step.value);
        };
        return run.call(this, done);`);
      const project = new Project({ 'generators.js': generators, 'test/a.js': GENERATORS });
      const { passes, failures } = await sameResults(project, ['-r', plugIn]);
      expect([passes, failures.length]).to.deep.equal([['A passes'], 2]);
    });
  }

  it("sees the user's functions and no others, and may wait, throw, or wrap one test alone", async () => {
    const project = new Project({
      'plug-in.js': wrapRun(`
        console.log(this.fullTitle(), this.fn.length, String(this.fn));
        if (this.title === 'refused') throw new Error('refused');
        setImmediate(() => run.call(this, done));`),
      'test/a.js': `
        before(() => {});
        it('takes done', (done) => setImmediate(done, new Error('late')));
        it('refused', () => {});
        const test = it('wrapped', () => {}), { run } = test;
        test.run = function (done) { run.call(this, () => done(new Error('from the wrapper'))); };
        it('passes', async () => {});`,
    });
    const { passes, failures } = await sameResults(project, ['-r', './plug-in.js']);
    expect([passes, failures.length]).to.deep.equal([['passes'], 3]);
  });

  it('may give a step a callback, or a promise of its own kind', async () => {
    const plugIn = wrapRun(`
      const { fn } = this, call = async (ctx) => fn.call(ctx);
      this.async = this.type === 'hook';
      if (this.async) this.fn = function (done) { call(this).then(() => done(), done); };
      else this.fn = function () { return { then: (go, fail) => call(this).then(go, fail) }; };
      return run.call(this, done);`);
    const project = story(
      "fine: () => sleep(1), broken: () => sleep(1).then(() => assert.fail('broken')),",
      "describe('A', () => { given('fine'); thus('fine'); thus('broken'); }); describe('B', () => { given('broken'); thus('fine'); });",
      { 'plug-in.js': plugIn },
    );
    expect((await project.json(['-r', './plug-in.js'])).counts).to.deep.equal([1, 2, 1]);
  });
});

describe("a suite's context", () => {
  const onNewSuite = (body: string, listen = 'on') =>
    `describe('outer', function () { this.${listen}('suite', (suite) => { ${body} }); inner(); });`;
  const wrapped = (body: string) => `
    Suite.prototype.addSuite = function (suite) { addSuite.call(this, suite); ${body}; return this; };
    inner();`;
  const rewritten = (body: string) => `
    Suite.prototype.addSuite = function (suite) {
      this.suites.push(suite);
      this.emit(Suite.constants.EVENT_SUITE_ADD_SUITE, suite);
      ${body};
      return this;
    };
    inner();`;
  const KEEPS = 'const { ctx } = suite; later.push(() => { ctx.value = 1; });';
  const plugIns = {
    'a listener that keeps it': onNewSuite(KEEPS),
    'a one-time listener that keeps it': onNewSuite(KEEPS, 'once'),
    'a wrapper of addSuite that keeps it': wrapped(KEEPS),
    'a wrapper of addSuite that makes it a proxy': wrapped(
      "suite.ctx = new Proxy(suite.ctx, { get: (ctx, key) => (key === 'value' ? 1 : ctx[key]) })",
    ),
    'a wrapper of create that keeps it': `
      Suite.create = (...args) => { const suite = create(...args); ${KEEPS} return suite; };
      inner();`,
    'an addSuite that sets a field': rewritten('suite.ctx.value = 1'),
    'an addSuite that sets a hidden field': rewritten(
      "Object.defineProperty(suite.ctx, 'value', { value: 1 })",
    ),
    'an addSuite that gives it a prototype': rewritten(
      'Object.setPrototypeOf(suite.ctx, Object.create(this.ctx, { value: { value: 1 } }))',
    ),
    'an addSuite that adds a hook': rewritten('suite.beforeEach(function () { this.value = 1; })'),
    'an addSuite that adds a test': rewritten(
      "suite.addTest(new Test('sets', function () { this.value = 1; }))",
    ),
  };

  it('holds what a plug-in gave it before the suite was filled', async () => {
    const spec = (name: string, plugIn: string) => `{
      const { addSuite } = Suite.prototype, { create } = Suite, later = [];
      const inner = () => describe(${JSON.stringify(name)}, () => it('has the value', function () { assert.equal(this.value, 1); }));
      { ${plugIn} }
      later.forEach((set) => set());
      Suite.prototype.addSuite = addSuite;
      Suite.create = create;
    }`;
    const project = new Project({
      'test/a.js': `
        const assert = require('assert'), loaded = require('mocha'), { Suite, Test } = loaded.default ?? loaded;
        ${Object.entries(plugIns)
          .map(([name, plugIn]) => spec(name, plugIn))
          .join('\n')}`,
    });
    const { code, passes, failures } = await sameResults(project);
    expect([code, failures]).to.deep.equal([0, []]);
    expect(passes.filter((title) => title.endsWith('has the value'))).to.have.length(
      Object.keys(plugIns).length,
    );
  });

  it('is the same object for the suite, its hooks and its tests, and has the name that Mocha gives it', async () => {
    const project = new Project({
      'test/a.js': `
        const assert = require('assert'), { inspect } = require('util');
        describe('A', function () {
          const outer = this.ctx;
          describe('B', function () {
            const { ctx } = this;
            before(function () { assert.equal(this, ctx); });
            it('b', function () {
              assert.equal(this, ctx);
              assert.equal(Object.getPrototypeOf(this), outer);
              assert.match(inspect(this), /^(<ref \\*1> )?Context /);
              assert.match(new Error().stack, /at Context\\.<anonymous>/);
            });
          });
        });`,
    });
    expect(await sameResults(project))
      .to.include({ code: 0 })
      .and.deep.include({ passes: ['A B b'] });
  });
});

describe('a value that a synchronous hook enters into an AsyncLocalStorage', () => {
  for (const hook of ['before', 'beforeEach']) {
    it(`reaches the same tests and hooks: ${hook}`, async () => {
      const project = new Project({
        'test/a.js': `
          const storage = new (require('node:async_hooks').AsyncLocalStorage)();
          const tell = (name) => () => { console.log(name, storage.getStore()); };
          let entered = 0;
          describe('A', () => {
            ${hook}(() => { storage.enterWith(++entered); });
            beforeEach(tell('beforeEach'));
            afterEach(tell('afterEach'));
            after(tell('after'));
            it('is synchronous', tell('sync'));
            it('awaits', async () => { await new Promise(setImmediate); tell('async')(); });
            it('takes done', (done) => { setImmediate(() => { tell('done')(); done(); }); });
            describe('B', () => { it('is nested', tell('nested')); });
          });
          describe('C', () => { it('comes later', tell('later')); });`,
      });
      const { code, stdout } = await sameResults(project);
      expect(code).to.equal(0);
      for (const name of ['sync', 'async', 'done', 'nested']) {
        expect(stdout).to.match(new RegExp(`^${name} \\d$`, 'm'));
      }
    });
  }
});

describe('a reporter that walks the tree of suites', () => {
  /** The first line of each error in mochawesome's report. */
  async function errorsAs(ui: string, project: Project, flags: string[] = []) {
    const options = `html=false,reportFilename=${ui}`;
    const { code } = await runAs(ui, project, [...flags, '-R', 'mochawesome', '-O', options]);
    const errorsIn = (suite) => [
      ...[...suite.beforeHooks, ...suite.tests, ...suite.afterHooks]
        .filter((each) => each.fail)
        .map((each) => each.err.message.split('\n')[0].replace(/^\w*Error: /, '')),
      ...suite.suites.flatMap(errorsIn),
    ];
    expect(code).to.be.above(0);
    return errorsIn(JSON.parse(project.read(`mochawesome-report/${ui}.json`)).results[0]);
  }

  it('finds the failures that it finds under BDD', async () => {
    const project = new Project({
      'test/a.js': `
        describe('A', () => { it('a', () => { throw new Error('test'); }); after(() => { throw new Error('hook'); }); });
        describe('B', () => it('b', () => { process.nextTick(() => { throw new Error('uncaught'); }); }));`,
    });
    const [theirs, ours] = await Promise.all(['bdd', 'fredastaire'].map((ui) => errorsAs(ui, project)));
    expect(ours).to.deep.equal(theirs).and.deep.equal(['test', 'hook', 'uncaught']);
  });

  for (const flags of [[], [...PARALLEL, '-r', 'mochawesome/register']]) {
    it(`finds a failed cleanup, failure handler and late assertion, each once ${flags[0] ?? ''}`, async () => {
      const project = new Project({
        'test/a.js': script(`
          const fail = (message) => () => { throw new Error(message); };
          describe('A', () => {
            before(() => { cleanup(fail('cleanup of a suite')); });
            it('a', () => { cleanup(fail('cleanup of a test')); });
            it('b', () => { onFailure(fail('handler')); assert.fail('test'); });
            it('c', () => { Promise.resolve().then(() => assert.fail('late')); });
            it('d', () => {});
          });`),
      });
      expect(await errorsAs('fredastaire', project, flags)).to.have.members([
        'cleanup of a suite',
        'cleanup of a test',
        'handler',
        'test',
        'late',
      ]);
    });
  }

  it('leaves no hook behind for a second run of the same suites', async () => {
    const main = `const loaded = require('mocha');
      const mocha = new (loaded.default ?? loaded)({ ui: 'fredastaire', reporter: class {} });
      mocha.cleanReferencesAfterRun(false).addFile('test/a.js');
      const tell = (failures) => console.log(failures, mocha.suite._afterAll.length);
      mocha.run((first) => { tell(first); setImmediate(() => mocha.run(tell)); });`;
    const spec = "let runs = 0; it('a', () => { cleanup(() => assert(runs++)); });";
    expect((await story('', spec, { 'main.js': main }).node(['main.js'])).out).to.equal('1 1\n0 0\n');
  });
});

describeOnPosix('tests of the handlers of the process', () => {
  const SPEC = `
    const { execFile } = require('node:child_process'), { kill } = process;
    const alive = setInterval(() => {}, 1000);
    after(() => clearInterval(alive));
    it('emits exit', () => { process.emit('exit', 0); process.emit('beforeExit', 0); });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      it('sends ' + signal, (done) => { process.once(signal, () => done()); kill(process.pid, signal); });
    }
    it('gets SIGTERM from a child', (done) => {
      process.once('SIGTERM', () => done());
      execFile(process.execPath, ['-e', 'process.kill(process.ppid)']);
    });
    describe('An application', () => {
      let stopped;
      before(() => { process.once('SIGINT', () => stopped()); });
      it('stops', (done) => { stopped = done; process.kill(process.pid, 'SIGINT'); });
      it('is followed by a test', () => {});
    });`;

  for (const flags of [[], PARALLEL]) {
    it(`pass, and leave a green report ${flags[0] ?? ''}`, async () => {
      const project = new Project({ 'test/a.js': SPEC });
      const { passes, code } = await sameResults(project, flags, { FREDASTAIRE_REPORT: 'r.xml' });
      expect([passes.length, code]).to.deep.equal([7, 0]);
      expect(project.read('r.xml'))
        .to.include('tests="7"')
        .and.not.match(/<(failure|error)/);
    });
  }
});
