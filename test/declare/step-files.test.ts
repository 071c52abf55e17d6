import { expect } from 'chai';
import { withOwnModules } from '../cli/support';
import { lines, Project } from '../support/project';

const PARALLEL = ['--parallel', '--jobs', '2'];
const manifest = (steps: string) => JSON.stringify({ type: 'module', fredastaire: { steps } });

describe('step files that are ES modules', () => {
  const typed = (more = '') =>
    withOwnModules(
      new Project({
        'package.json': manifest('steps.ts'),
        'log.ts': 'export const log: string[] = [];',
        'steps.ts': `import { addSteps } from 'fredastaire'; import { log } from './log.js'; ${more}
          addSteps({ a: () => { log.push('a'); } });`,
        'test/a.ts': `import assert from 'node:assert'; import { log } from '../log.js';
          given('a');
          it('imported at the top', () => assert.deepEqual(log, ['a']));
          it('imported later', async () => assert.equal((await import('../log.js')).log, log));`,
      }),
    );

  for (const flags of [[], PARALLEL, ['--workers', '1']]) {
    it(`share a module with the specs, and may await, in TypeScript ${flags[0] ?? ''}`, async () => {
      const { out, code } = await typed(flags.length > 0 ? 'await null;' : '').cli(['test', ...flags]);
      expect([out.includes('2 passing'), code], out).to.deep.equal([true, 0]);
    });
  }

  it("do so under Mocha's own command, and under check", async () => {
    const project = typed('await null;');
    const mocha = ['node_modules/mocha/bin/mocha.js', '--ui', 'fredastaire', '-n', 'import=tsx', 'test/a.ts'];
    expect((await project.node(mocha)).out).to.include('2 passing');
    expect((await project.cli(['check', 'test/a.ts'])).code).to.equal(0);
  });

  it('share a module with a file of --require, which Mocha has loaded in its own way', async () => {
    const project = typed().write({ 'hooks.ts': "import { log } from './log.js'; log.push('hooks');" });
    project.write({
      'test/a.ts': "import { log } from '../log.js'; given('a'); it('a', () => console.log(log.join()));",
    });
    expect(lines((await project.cli(['test', '-r', './hooks.ts'])).out)).to.include('hooks,a');
  });

  it("keep BeforeAll and AfterAll ahead of Mocha's root hooks, also when a program binds two roots", async () => {
    const project = new Project({
      'package.json': manifest('support.js'),
      'support.js': `import { AfterAll, BeforeAll, Given } from 'fredastaire/cucumber';
        BeforeAll(() => console.log('BeforeAll')); AfterAll(() => console.log('AfterAll')); Given('a step', () => {});`,
      'a.feature': 'Feature: A\nScenario: a\nGiven a step',
      'main.cjs': `const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        const rootHooks = { beforeAll() { console.log('root hook'); }, afterAll() { throw new Error('no'); } };
        const [first] = [1, 2].map(() => new Mocha({ ui: 'fredastaire', reporter: class {}, rootHooks }));
        first.addFile('a.feature').run();`,
    });
    expect(lines((await project.node(['main.cjs'])).out)).to.deep.equal([
      'BeforeAll',
      'root hook',
      'AfterAll',
    ]);
  });

  it('are refused with one line where they await and the specs load by require, or export root hooks', async () => {
    const project = new Project({
      'package.json': manifest('support.js'),
      'support.js': 'await null; export const mochaHooks = {};',
      'test/a.cjs': "it('a', () => {});",
      'main.cjs': `const loaded = require('mocha');
        try { new (loaded.default ?? loaded)({ ui: 'fredastaire' }).addFile('test/a.cjs').run(); }
        catch (error) { console.log(error.message); }`,
    });
    expect((await project.node(['main.cjs'])).stdout).to.equal(
      'The step file support.js has a top-level await. Load it with --require.\n',
    );
    expect(await project.mocha()).to.include({
      out: 'Error: The step file support.js exports mochaHooks, which Mocha would never see. Load it with --require.\n',
      code: 1,
    });
  });
});

describe('the files of the setting "steps"', () => {
  const project = (more = '') =>
    new Project({
      'package.json': '{ "fredastaire": { "steps": "support.js" } }',
      'support.js': `const seen = [typeof describe, typeof given, globalThis.mutant].join(); ${more}
        require('fredastaire').addSteps({ a: () => console.log('saw', seen) });`,
      'test/a.js': "thus('a');",
    });

  const WAYS = {
    run: 'mocha.run()',
    loadFiles: 'mocha.loadFiles(); mocha.run()',
    loadFilesAsync: 'mocha.loadFilesAsync().then(() => mocha.run())',
  };
  for (const [name, code] of Object.entries(WAYS)) {
    it(`load with the specs, and not with the interface, in a program that calls ${name}`, async () => {
      const main = `const loaded = require('mocha');
        const mocha = new (loaded.default ?? loaded)({ ui: 'fredastaire', reporter: class {} }).addFile('test/a.js');
        globalThis.mutant = 'on'; ${code};`;
      const result = await project().write({ 'main.js': main }).node(['main.js']);
      expect(result).to.include({ out: 'saw function,function,on\n', code: 0 });
    });
  }

  for (const flags of [[], PARALLEL, ['--workers', '1']]) {
    it(`have the globals ${flags[0] ?? ''}`, async () => {
      const { out, code } = await project("if (!globalThis.it) throw new Error('no it');").cli([
        'test',
        ...flags,
      ]);
      expect([lines(out).includes('saw function,function,'), code], out).to.deep.equal([true, 0]);
    });
  }

  it("may add a root hook, except under Mocha's --parallel, where only some specs would get it", async () => {
    const hooked = project("beforeEach(() => console.log('hook'));");
    expect(lines((await hooked.mocha()).out)).to.include('hook');
    const { out, code } = await hooked.mocha(PARALLEL);
    expect([lines(out).length, code], out).to.deep.equal([1, 1]);
    expect(out).to.include('The step file support.js calls beforeEach().');
  });

  it("load without an assignment to the exports of Mocha's modules", async () => {
    const frozen = withOwnModules(
      new Project({
        'package.json': manifest('steps.ts'),
        'freeze.cjs': `const file = Object.keys(require.cache).find((each) => each.includes('esm-utils'));
          Object.freeze(require.cache[file].exports);`,
        'steps.ts': "import { addSteps } from 'fredastaire'; addSteps({ a() {} });",
        'test/a.ts': "thus('a');",
      }),
    );
    const { out, code } = await frozen.cli(['test', '-r', './freeze.cjs']);
    expect([out.includes('1 passing'), code], out).to.deep.equal([true, 0]);
  });
});
