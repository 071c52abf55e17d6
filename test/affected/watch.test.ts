import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { COMMAND, follow, withOwnModules } from '../cli/support';
import { host, Project } from '../support/project';

const FROM = "import { addSteps, fixture, step } from 'fredastaire';";
const FILES = {
  'package.json': JSON.stringify({
    type: 'module',
    fredastaire: { steps: 'steps/*.js', independentSpecs: true },
  }),
  'lib/price.js': 'export const price = 1;',
  'lib/stock.js': 'export const stock = 1;',
  'lib/unknown.js': '',
  'steps/cart.js': `${FROM} import { stock } from '../lib/stock.js'; addSteps({ 'a cart': () => stock === 1 });`,
  'steps/user.js': `${FROM} addSteps({ 'a user named {word}': () => {}, 'a shopper': () => step('a ' + 'cart') });`,
  'steps/unused.js': `${FROM} addSteps({ 'a ghost': () => {} });`,
  'test/price.js':
    "import { price } from '../lib/price.js'; it('T-price', () => { if (price !== 1) throw new Error(); });",
  'test/plain.js': "describe('Plain', () => { given('a user named Bo'); it('T-plain', () => {}); });",
  'test/shop.feature': `Feature: Shop
    Scenario: T-cart\nGiven a cart
    Scenario: T-shopper\nGiven a shopper
    Scenario: T-user\nGiven a user named Al`,
};
const ALL = ['cart', 'plain', 'price', 'shopper', 'user'];

describe('a watch reruns what a change can affect', () => {
  let child;
  afterEach(() => child.kill('SIGTERM'));

  async function watch(files: Record<string, string>, ...args: string[]) {
    const project = withOwnModules(new Project(files));
    child = project.start(host.node, [COMMAND, 'test', '--watch', ...args]);
    const { until } = follow(child);
    const watched = {
      project,
      out: '',
      /** The tests of the next run. */
      async next() {
        watched.out = await until('Watching for changes.');
        return [...new Set(watched.out.match(/(?<=T-)\w+/g))].sort();
      },
      save(name: string, text = `${project.read(name)}\n`) {
        project.write({ [name]: text });
        return watched.next();
      },
    };
    await watched.next();
    return watched;
  }

  for (const [mode, flags] of Object.entries({ serially: [], 'on workers': ['--workers', '2'] })) {
    it(`by the kind of file, ${mode}`, async () => {
      const watched = await watch(FILES, ...flags);
      const { save } = watched;
      expect(await save('test/plain.js'), watched.out).to.deep.equal(['plain']);
      expect(watched.out).to.include('Only 1 of 5 tests ran');
      expect(await save('lib/price.js')).to.deep.equal(['price']);
      expect(await save('steps/cart.js')).to.deep.equal(['cart', 'shopper']);
      expect(await save('lib/stock.js')).to.deep.equal(['cart', 'shopper']);
      expect(await save('steps/unused.js')).to.deep.equal([]);
      expect(watched.out).to.include('Only 0 of 5 tests ran').and.not.include('Error');
      expect(
        await save('steps/unused.js', `${FROM} addSteps({ 'a user named Al': () => {} });`),
      ).to.deep.equal(['user']);
      expect(await save('test/new.js', "it('T-new', () => {});")).to.deep.equal(['new']);
      expect(watched.out).to.include('Only 1 of 6 tests ran');
      expect(await save('lib/unknown.js')).to.have.members([...ALL, 'new']);
      expect(watched.out)
        .to.include('All tests run, since lib/unknown.js is imported by no spec')
        .and.not.include('Only');
    });
  }

  it('and what is still failing, in a report that is not green, until Enter runs all', async () => {
    const watched = await watch(FILES, '--report', 'out/run.md', '--report', 'out/run.xml');
    const { save, project } = watched;
    expect(await save('lib/price.js', 'export const price = 2;')).to.deep.equal(['price']);
    expect(await save('test/plain.js')).to.deep.equal(['plain', 'price']);
    expect(await save('lib/price.js', FILES['lib/price.js'])).to.deep.equal(['price']);
    expect(await save('test/shop.feature')).to.deep.equal(['cart', 'shopper', 'user']);
    for (const report of ['out/run.md', 'out/run.xml']) {
      expect(project.read(report)).to.include('Only 3 of 5 tests ran');
    }
    child.stdin.write('\n');
    expect(await watched.next()).to.deep.equal(ALL);
    expect(project.read('out/run.md')).not.to.include('Only');
  });

  it('which is everything for setup, for .only, for a removed file, and after a run that has left no trace', async () => {
    const { save, next, project } = await watch(FILES);
    expect(await save('steps/unused.js', "process.env.MODE = 'x';")).to.deep.equal(ALL);
    expect(await save('steps/unused.js', '')).to.deep.equal(ALL);
    expect(await save('test/plain.js', "it.only('T-plain', () => {});")).to.deep.equal(['plain']);
    expect(await save('test/plain.js', FILES['test/plain.js'])).to.deep.equal(ALL);
    expect(await save('test/price.js', 'not JavaScript')).to.deep.equal([]);
    expect(await save('test/price.js', FILES['test/price.js'])).to.deep.equal(['price']);
    fs.rmSync(path.join(project.dir, 'test/price.js'));
    expect(await next()).to.have.length(4);
  });

  it('which without independentSpecs is everything for a spec, but not for a feature or a step file', async () => {
    const { save } = await watch({
      ...FILES,
      'package.json': FILES['package.json'].replace(':true', ':false'),
    });
    expect(await save('lib/price.js')).to.deep.equal(ALL);
    expect(await save('test/shop.feature')).to.deep.equal(['cart', 'shopper', 'user']);
    expect(await save('steps/user.js')).to.deep.equal(['plain', 'shopper', 'user']);
  });

  it('which is everything for a module once a test has started a program, or for a step of shared setup', async () => {
    const { save } = await watch({
      ...FILES,
      'steps/user.js': `${FROM} import { execFileSync } from 'node:child_process';
        const login = fixture(() => step('a ghost'), { per: 'worker' });
        addSteps({ 'a user named {word}': () => login(), 'a shopper': () => void execFileSync(process.execPath, ['-v']) });`,
    });
    expect(await save('lib/price.js')).to.deep.equal(ALL);
    expect(await save('steps/unused.js')).to.deep.equal(ALL);
    expect(await save('steps/cart.js')).to.deep.equal(['cart']);
  });

  it('which is everything for a module once a test has started a thread', async () => {
    const thread =
      "import { Worker } from 'node:worker_threads'; it('T-thread', (done) => void new Worker('', { eval: true }).on('exit', done));";
    const { save } = await watch({ ...FILES, 'test/thread.js': thread });
    expect(await save('lib/price.js')).to.have.members([...ALL, 'thread']);
  });

  it('which is everything after data has changed during a run, unless the tests keep changing it', async () => {
    const writes =
      "import fs from 'node:fs'; it('T-writes', (done) => { fs.appendFileSync('log.json', '1'); setTimeout(done, 500); });";
    const { save } = await watch({ ...FILES, 'test/writes.js': writes, 'log.json': '' });
    expect(await save('test/plain.js')).to.have.members([...ALL, 'writes']);
    expect(await save('test/plain.js')).to.deep.equal(['plain']);
  });

  it('in a module outside the project, under a query, or in a folder that a template names', async () => {
    const outside = new Project({ 'core.mjs': '' });
    const watched = await watch({
      ...FILES,
      'test/core.js': `import '../../${path.basename(outside.dir)}/core.mjs'; it('T-core', () => {});`,
      'test/fresh.js': "it('T-fresh', () => import('../lib/price.js?fresh'));",
      'steps/user.js': `${FILES['steps/user.js']} export const pay = (name) => import(\`../pay/\${name}.js\`);`,
      'pay/card.js': '',
    });
    expect(await watched.save('lib/price.js')).to.deep.equal(['fresh', 'price']);
    expect(await watched.save('pay/card.js')).to.deep.equal(['plain', 'shopper', 'user']);
    outside.write({ 'core.mjs': '// edited' });
    expect(await watched.next()).to.deep.equal(['core']);
  });

  it('through the aliases of TypeScript, and through a computed import', async () => {
    const { save } = await watch(
      {
        'package.json': JSON.stringify({ fredastaire: { independentSpecs: true } }),
        'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@lib/*': ['./lib/*'] } } }),
        'lib/a.ts': "export * from './b.js';",
        'lib/b.ts': 'export const b = 1;',
        'test/alias.ts':
          "import { b } from '@lib/a'; import type { Gone } from 'gone'; it('T-alias', () => void b);",
        'test/computed.ts': "const name = '../lib/b'; it('T-computed', () => void require(name));",
        'test/other.ts': "import assert from 'node:assert'; it('T-other', () => assert(true));",
      },
      '--require',
      'tsx',
    );
    expect(await save('lib/b.ts')).to.deep.equal(['alias', 'computed']);
  });
});
