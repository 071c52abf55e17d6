import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { host, lines, mochaMajor, Project, script, story } from '../support/project';

describe('loading', () => {
  const loaders = {
    tsx: { options: ['import=tsx'], works: () => true },
    // Mocha 10 tries `import` first, which Node 22's own type stripping answers before ts-node can.
    'ts-node': {
      options: ['require=ts-node/register'],
      works: (node) => !(mochaMajor === 10 && node === 22),
    },
    "Node's type stripping": { options: [], works: (node) => node >= 22 },
  };
  for (const [name, { options, works }] of Object.entries(loaders)) {
    it(`mixes TypeScript, CommonJS and ES modules with ${name}, and gives their true lines`, async function () {
      const project = new Project({
        '.mocharc.json': JSON.stringify({
          ...(options.length > 0 && { 'node-option': options }),
          extension: ['ts', 'cjs', 'mjs'],
        }),
        'tsconfig.json':
          '{ "compilerOptions": { "module": "node20", "types": ["node", "fredastaire"], "skipLibCheck": true } }',
        'steps.js': "const addSteps = require('fredastaire/steps'); addSteps({ cjs() { this.cjs = 1; } });",
        'steps.mjs':
          "import addSteps, { world } from 'fredastaire/steps'; addSteps({ esm() { world.esm = 1; } });",
        'steps.ts': `import { addSteps } from 'fredastaire';
          interface Unused {
            only: 'takes up lines';
          }
          addSteps({
            ts: (count: number): boolean => count > 0,
          });`,
        'test/a.ts': "import { thus } from 'fredastaire';\ntype Count =\n  number;\nthus('ts', 0 as Count);",
        'test/b.cjs':
          "const { getSteps } = require('fredastaire/steps'); describe('B', () => { given('esm'); thus('ts', Object.keys(getSteps()).length); });",
        'test/c.mjs':
          "import { given, world } from 'fredastaire'; describe('C', () => { given('cjs').and('esm'); it('c', () => world.cjs.toFixed(world.esm)); });",
      });
      if (!works(parseInt((await project.node(['-p', 'process.versions.node'])).stdout))) this.skip();
      const { counts, errors } = await project.json();
      expect(counts).to.deep.equal([2, 1, 0]);
      expect(errors[0].stack).to.match(/used at test\/a.ts:4\s+defined at steps.ts:6/);
    });
  }

  it('shares the registry, the world and the keywords with another installed copy', async () => {
    const project = new Project({
      'steps.js':
        "const { addSteps, world, cleanup } = require('./copy/dist/steps'); addSteps({ set: (value) => { world.value = value; cleanup(() => console.log('closed')); } });",
      'test/a.js': script(
        "const copy = require('../copy/dist/src'); describe('A', () => { copy.given('set', copy.lazy(() => 1)); it('a', () => assert.equal(world.value, 1)); });",
      ),
    });
    fs.cpSync(path.join(host.modules, 'fredastaire/dist/'), path.join(project.dir, 'copy/dist'), {
      recursive: true,
    });
    const { counts, log } = await project.json();
    expect([counts, log]).to.deep.equal([[1, 0, 0], ['closed']]);
  });

  it('loads no library and no other feature for literal steps', async () => {
    const { log } = await story(
      'a: () => {},',
      "given('a'); it('a', () => Object.keys(require.cache).forEach((file) => log(file)));",
    ).json();
    expect(log.filter((file) => /dist.chunks.core/.test(file))).to.have.length(1);
    const optional = /@cucumber|tinyglobby|levenshtein|js-tokens|saxes|fast-check|dist.src.(match|cli)/;
    expect(log.filter((file) => optional.test(file))).to.be.empty;
  });

  it('works from a program, twice over, and leaves a BDD Mocha as it was', async () => {
    const project = new Project({
      'a.js': "describe('A', () => { given('flaky'); describe('B', () => it('b', () => {})); });",
      'b.js': "it('plain', () => { throw new Error('no'); });",
      'main.js': script(`
        const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        const run = (mocha) => new Promise((resolve) => mocha.run(resolve));
        let runs = 0;
        addSteps({ flaky: () => assert(runs++) });
        (async () => {
          const early = new Mocha().ui('fredastaire').addFile(require.resolve('./a.js')).cleanReferencesAfterRun(false);
          log('failures', await run(early), await run(early));
          early.dispose();
          log('failures', await run(new Mocha({ ui: require('fredastaire') }).addFile(require.resolve('./a.js'))));
          await run(new Mocha().addFile('b.js'));
        })();`),
    });
    const out = lines((await project.node(['main.js'])).out);
    expect(out.filter((line) => /flaky$|^failures|✔|, \d failing/.test(line))).to.deep.equal([
      '1) Given flaky',
      'In step: Given flaky',
      '0 passing, 1 pending, 1 failing',
      'Given flaky',
      '✔ b',
      'failures 1 0',
      'Given flaky',
      '✔ b',
      'failures 0',
    ]);
  });

  it('declares a feature once where a program names the interface twice', async () => {
    const project = new Project({
      'a.feature': 'Feature: A\nScenario: a\nGiven a step',
      'main.js': script(`
        const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        addSteps({ 'a step': () => {} });
        new Mocha({ ui: 'fredastaire' }).ui('fredastaire').addFile('a.feature').run();`),
    });
    const { out, code } = await project.node(['main.js']);
    expect([lines(out).at(-1), code]).to.deep.equal(['1 passing', 0]);
  });

  it('lets a test run Mocha, and finds its own world again', async () => {
    const { counts } = await story(
      'set: (value) => { world.value = value; },',
      `describe('A', () => { given('set', 'outer'); it('a', async () => {
        const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
        const inner = new Mocha({ ui: 'fredastaire', reporter: class {} }).addFile('inner.js');
        assert.equal(await new Promise((resolve) => inner.run(resolve)), 0);
        assert.equal(world.value, 'outer');
        assert.throws(() => given('set'), /while tests are running/);
      }); });`,
      { 'inner.js': script("given('set', 'inner'); it('b', () => assert.equal(world.value, 'inner'));") },
    ).json();
    expect(counts).to.deep.equal([1, 0, 0]);
  });
});
