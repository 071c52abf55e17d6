import path from 'node:path';
import { expect } from 'chai';
import { copyOf, mochaMajor, Project, story } from './support/project';

describe('the package', () => {
  it('gives import the same names and values as require', async () => {
    const main = `import { createRequire } from 'node:module';
      for (const entry of ['fredastaire', 'fredastaire/steps', 'fredastaire/match']) {
        const [imported, required] = [await import(entry), createRequire(import.meta.url)(entry)];
        const names = Object.keys(required);
        console.log(names.length, names.filter((name) => imported[name] !== required[name]).length, imported.default === required.addSteps);
      }`;
    const { stdout } = await new Project({ 'main.mjs': main }).node(['main.mjs']);
    expect(stdout).to.equal('29 0 false\n18 0 true\n15 0 false\n');
  });

  it('explains a first failure while the disk is mocked', async () => {
    const steps = `'{int} tanks': (n) => {}, async 'a wait'() {},
      'no disk'() { require('mock-fs')(); cleanup(require('mock-fs').restore); },`;
    const spec = `describe('A', () => { given('2 tanks').and('a wait'); it('a', () => log('passed')); });
      describe('B', () => { given('no disk'); it('b', () => step('3 tank')); });`;
    const { stdout, code } = await story(steps, spec, { 'package.json': '{}' }).mocha([]);
    expect(stdout).to.include('1 passing');
    expect([stdout.includes('{int} tanks'), code], stdout).to.deep.equal([true, 1]);
  });

  it('compiles nothing but its core for literal steps that pass', async () => {
    const spy = `const vm = require('node:vm'), { compileFunction } = vm;
      vm.compileFunction = (code, names, options) => {
        console.log('compiled', options.filename);
        return compileFunction(code, names, options);
      };
      process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));`;
    const steps = "'a tank'({ size }) { cleanup(() => {}); }, async 'a wait'() {}";
    const spec = "describe('A', () => { given('a tank', { size: 1 }).and('a wait'); thus('a wait'); });";
    const project = story(steps, spec, { 'spy.js': spy, 'package.json': '{}' });
    const { stdout, code } = await project.node(['--require', './spy.js', ...project.mochaArgs([])]);
    expect([stdout.match(/^compiled.*|chunks.\S+$/gm), code]).to.deep.equal([
      [path.join('chunks', 'core.js')],
      0,
    ]);
  });

  it('works inside a bundle', async () => {
    const main = `const { addSteps, runScript } = require('fredastaire');
      addSteps({ '{int} tanks': (count) => console.log(count + 1) });
      runScript('Given 2 tanks').then(() => runScript('Given 3 tank')).catch((error) => console.log(error.code));`;
    const project = new Project({ 'main.js': main });
    const { build } = await import('rolldown');
    await build({
      input: path.join(project.dir, 'main.js'),
      platform: 'node',
      external: ['mocha', 'fast-check'],
      logLevel: 'silent',
      output: { file: path.join(project.dir, 'out/main.js'), format: 'cjs' },
    });
    const { stdout, stderr } = await project.node(['out/main.js']);
    expect([stdout, stderr]).to.deep.equal(['3\nERR_FREDASTAIRE_UNDEFINED_STEP\n', '']);
  });

  it('explains a first failure while a test has replaced process', async () => {
    const steps = `'a fake process'() {
        const real = process;
        globalThis.process = { env: {} };
        cleanup(() => (globalThis.process = real));
      },
      'it is full': () => false`;
    const project = story(steps, "describe('A', () => { given('a fake process'); thus('it is full'); });");
    const { errors, code } = await project.json();
    expect([errors.map(({ message }) => /returned false/.test(message)), code]).to.deep.equal([[true], 1]);
  });

  it('matches a first pattern, and explains a first failure, while what compiles them is stubbed', async () => {
    const steps = `stubs() {
        const sandbox = require('sinon').createSandbox();
        sandbox.stub(require('node:vm'), 'compileFunction');
        sandbox.stub(Buffer.prototype, 'toString');
        cleanup(() => sandbox.restore());
      }`;
    const spec = `it('a', async () => {
      await step('stubs');
      addSteps({ '{int} tanks': (count) => assert.fail('got ' + count) });
      await step('2 tanks');
    });`;
    const { errors, code } = await story(steps, spec).json();
    expect([errors.map(({ message }) => message), code]).to.deep.equal([['got 2'], 1]);
  });

  it('names its reporter outside Mocha too', async () => {
    const { stdout } = await new Project().node([
      '-p',
      "Object.getPrototypeOf(require('fredastaire/reporter')).name",
    ]);
    expect(stdout).to.equal('Spec\n');
  });

  const reports = {
    mochawesome: 'mochawesome-report/mochawesome.json',
    // It cannot extend the reporter class of Mocha 12.
    ...(mochaMajor < 12 && { 'mocha-junit-reporter': 'test-results.xml' }),
  };
  for (const [reporter, file] of Object.entries(reports)) {
    it(`puts a failed step's text into the report of ${reporter}`, async () => {
      const project = copyOf('examples/spacecraft');
      project.write({
        'steps.ts': project
          .read('steps.ts')
          .replace("send('GET', '/spacecraft')", "Promise.reject(new Error('no signal'))"),
      });
      expect((await project.mocha(['--reporter', reporter])).code).to.equal(1);
      expect(project.read(file))
        .to.include('When I list the fleet')
        .and.include('no signal')
        .and.include('A full crew');
    });
  }
});
