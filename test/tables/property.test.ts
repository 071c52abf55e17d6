import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { declareProperty } from '../../src/tables/property';
import fc from 'fast-check';
import { code, thrown } from '../support/engine';
import { host, Project, story } from '../support/project';

const FC = "const fc = require('fast-check');";

describe('it.prop', () => {
  it('gives each run a fresh world and its own clean-up, while shrinking too', async () => {
    const { counts, errors, log } = await story(
      `'hold {int}': (value) => {
        if ('value' in world || globalThis.held) log('stale');
        world.value = globalThis.held = { value };
        cleanup(async () => { await null; globalThis.held = undefined; });
        assert.equal(value < 10, true);
      },`,
      `${FC} let runs = 0;
      describe('A', () => {
        before(() => { world.outer = 1; });
        it.prop('holds', [fc.nat(9), fc.string()], async function (value, text) {
          await step('hold ' + value);
          runs++;
          return this.outer === 1 && typeof text === 'string' && arguments.length === 2;
        });
        it.prop('few', [fc.nat()], (value) => { fc.pre(value % 2 === 0); runs++; }, { runs: 7 });
        it.prop('breaks', [fc.nat()], (value) => step('hold ' + value));
        it.prop.skip('skipped', [fc.nat()], () => false);
        it.prop('skips', [fc.nat()], function () { this.skip(); });
        after(() => log(runs, 'value' in world, globalThis.held));
      });`,
    ).json();
    expect([counts, log]).to.deep.equal([[2, 1, 2], ['107 false undefined']]);
    expect(errors[0]).to.include({ code: code('PROPERTY_FAILED'), actual: 'false', expected: 'true' });
    expect(errors[0].message).to.match(/its example is:\s+10\n.*FREDASTAIRE_SEED=\d+/s);
  });

  it('replays a failure from the pasted variable, over any other seed', async () => {
    const project = story(
      '',
      `${FC} it.prop('a', [fc.integer()], (value) => { log(value); return value % 5 !== 0 || null; }, JSON.parse(process.env.OPTIONS));`,
    );
    const first = await project.json([], { env: { OPTIONS: '{}' } });
    const [, seed] = /FREDASTAIRE_SEED=(\d+)/.exec(first.errors[0].message);
    expect(first.errors[0].message).to.include('It returned null');
    expect(
      (await project.json([], { env: { OPTIONS: '{"seed":1}', FREDASTAIRE_SEED: seed } })).log,
    ).to.deep.equal(first.log);
    expect((await project.json([], { env: { OPTIONS: `{"seed":${seed}}` } })).log).to.deep.equal(first.log);
    expect((await project.mocha([], { env: { OPTIONS: '{}', FREDASTAIRE_SEED: 'x' } })).out).to.include(
      'FREDASTAIRE_SEED must be',
    );
  });

  it('ends at the time-out, with its seed and its clean-up', async () => {
    const { errors, log, counts } = await story(
      'hang: () => { cleanup(() => log("cleaned")); return new Promise(() => {}); },',
      `${FC} let runs = 0;
      it.prop('hangs', [fc.nat()], () => step('hang')).timeout(100);
      it.prop('never yields', [fc.nat()], () => true, { runs: 1e9 }).timeout(100);
      it.prop('slow', [fc.nat()], () => sleep(20).then(() => ++runs)).timeout(100);
      it('is left alone', async () => { await sleep(50); const before = runs; await sleep(100); assert.equal(runs, before); });`,
    ).json();
    expect([counts, log]).to.deep.equal([[1, 3, 0], ['cleaned']]);
    for (const error of errors) expect(error.stack).to.match(/Timeout of 100ms.*FREDASTAIRE_SEED=\d+/s);
  });

  it('never passes by a failed clean-up or without its runs', async () => {
    const { errors } = await story(
      '',
      `${FC} it.prop('messy', [fc.nat()], () => { cleanup(() => assert.fail('clean-up')); assert.fail('body'); });
      it.prop('vacuous', [fc.nat()], () => fc.pre(false), { runs: 2 });
      it.prop('unmade', [fc.nat().map(() => { throw undefined; })], () => true);`,
    ).json();
    expect(errors[0].message).to.match(/2 failures:\s+body\s+clean-up/);
    expect(errors[1].message).to.include('Only 0 of 2 runs');
    expect(errors[2].message).to.include('Only 0 of 100 runs');
  });

  it('refuses bad arguments', () => {
    const good = [fc.nat()];
    const calls = [
      [fc.nat(), () => {}],
      [[], () => {}],
      [[1], () => {}],
      [good],
      [good, () => {}, { numRuns: 1 }],
      [good, () => {}, { runs: 0 }],
      [good, () => {}, { seed: 'a' }],
    ];
    for (const args of calls) {
      expect(thrown(() => declareProperty(() => {}, {}, ['a', ...args])).code).to.equal(
        code('INVALID_TABLE'),
      );
    }
  });

  it('says how to install fast-check where it is missing', async () => {
    const project = new Project({ 'a.js': "it.prop('a', [], () => {});" });
    const modules = path.join(project.dir, 'node_modules');
    fs.unlinkSync(modules);
    fs.cpSync(path.join(host.modules, 'fredastaire/dist/'), path.join(modules, 'copy/dist'), {
      recursive: true,
    });
    const { out } = await project.node([
      path.join(host.modules, 'mocha/bin/mocha.js'),
      '--ui',
      './node_modules/copy/dist/src',
      'a.js',
    ]);
    expect(out).to.include('npm install --save-dev fast-check');
  });
});
