import { expect } from 'chai';
import { lines, Project } from '../support/project';
import { MODES, noting, useRun } from '../support/story-log';

const STEPS = noting(`
const { validated } = require('fredastaire'), { z } = require('zod'), { setTimeout: realTimeout } = globalThis;
const counts = new Map(), count = (key = current.title) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key);
const deploy = async () => { cleanup(() => note('rolled back')); await aborted(); await sleep(20); note('stopped'); };
const quick = { interval: 1 };
addSteps({
  'who runs': () => note(JSON.stringify([current.tags, require('path').basename(current.file), current.attempt])),
  'a deployment': deploy,
  'a deployment that fails to stop': () => deploy().then(() => { throw new Error('half done'); }),
  'a deaf deployment': () => { cleanup(() => note('rolled back')); void current.signal; return never(); },
  'a polite wait': () => require('timers/promises').setTimeout(60000, 0, { signal: current.signal }),
  'a listener': () => current.signal.addEventListener('abort', () => {}),
  'it holds at last': eventually(() => [false, null, 0, '', NaN, 'found'][count() - 1], quick),
  'it holds by done': eventually((_, done) => done(count() < 3 ? new Error('not yet') : null), quick),
  'it never holds': eventually(() => assert.deepEqual({ tries: count() }, { tries: 0 })),
  'it holds after {int} ms': eventually((ms) => Date.now() - (world.since ??= Date.now()) > ms, { timeout: 20000 }),
  'it holds the second time': eventually(() => count() > 1, { timeout: 600, interval: 60000 }),
  'it gives up': eventually(() => { throw new Error('refused'); }, { timeout: 50 }),
  'it skips': eventually(() => { note('try'); world.skip(); }),
  'it is misused': eventually(() => { note('try'); return step('no such step'); }),
  'its first try hangs': eventually(never),
  'its first try hangs, with a limit': eventually(deploy, { timeout: 50 }),
  'its second try hangs': eventually(() => count() > 1 && deploy(), quick),
  'host {word} is up': eventually((_, host) => host !== 'down' && count(host) > 2, quick),
  'an order': eventually(validated(z.object({ id: z.number() }), ({ id }) => count() > 2 && id), quick),
  'a checked order': validated(z.object({ id: z.number() }), eventually(({ id }) => count() > 2 && id, quick)),
  'a server': oncePerRun(eventually(() => (world.tries = count('server')) > 2, quick)),
  'it is nested': eventually(() => step('it is the third time'), quick),
  'it is the third time': () => assert.equal(count(), 3),
  'a real moment passes': eventually(() => new Promise((go) => realTimeout(go, 1, count() > 2))),
});`);

const CURRENT = noting(`
describe('a suite @outer', () => {
  given('who runs');
  beforeEach(() => step('who runs'));
  it('a test @inner', function () { this.retries(1); assert.equal(current.attempt, 2); });
});
describe('signals', function () {
  this.timeout(100);
  after(() => this.tests.forEach(({ title, err }) => err?.cause && note(title + ':', err.cause.message)));
  it('read-only', () => {
    'use strict';
    assert.throws(() => { current.title = 'x'; }, TypeError);
    current.tags.push('@x');
    assert.deepEqual(current.tags, []);
  }).timeout(0);
  describe('a suite step', () => { given('a deployment'); it('is held up', () => {}); });
  it('a plain test', async () => { cleanup(() => note('rolled back', current.signal.aborted)); await aborted(); await sleep(20); note('stopped'); });
  it('a cause', () => step('a deployment that fails to stop'));
  it('an echo', () => step('a polite wait'));
  it('deaf', () => step('a deaf deployment'));
  it('a plain failure', () => { const { signal } = current; cleanup(() => note(signal.aborted)); assert.fail(); }).timeout(0);
  it('many listeners', () => step('a listener', across(Array(30).keys()))).timeout(0);
  it.prop('a property', [require('fast-check').nat()], () => {
    onFailure((error) => note('handled', error.code));
    return step('a deployment that fails to stop');
  });
});`);

const EVENTUALLY = noting(`
describe('eventually', function () {
  this.timeout(20000);
  it('falsy values', async () => assert.equal(await step('it holds at last'), 'found'));
  it('done', () => step('it holds by done'));
  it('the last try', () => step('it never holds')).timeout(600);
  it('a longer limit', () => step('it holds after 300 ms')).timeout(100);
  it('a long interval', () => step('it holds the second time'));
  it('a shorter limit', () => step('it gives up'));
  it('a skip', () => step('it skips'));
  it('a misuse', () => step('it is misused'));
  it('a hang', () => step('its first try hangs')).timeout(100);
  it('a hang with a limit', () => step('its first try hangs, with a limit'));
  it('a later hang', () => step('its second try hangs')).timeout(600);
  it('targets', () => step('host x is up', across(['a', 'b'])));
  it('targets in a row', () => step('host x is up', across(Array(6).fill('down'), { concurrency: 1 }))).timeout(600);
  it('around validated', async () => assert.equal(await step('an order', { id: 7 }), 7));
  it('inside validated', async () => assert.equal(await step('a checked order', { id: 7 }), 7));
  it('invalid data', () => step('an order', { id: 'x' }));
  it('once', async () => { await step('a server'); await step('a server'); assert.equal(world.tries, 3); });
  it('nested', () => step('it is nested'));
  it.prop('in a property', [require('fast-check').nat()], (n) => step('host x is up', String(n)), { runs: 3 });
  it('faked timers', async () => {
    const clock = require('sinon').useFakeTimers();
    cleanup(() => clock.restore());
    await step('a real moment passes');
    await assert.rejects(step('it gives up'), /refused/);
  });
  it('bad options', () => {
    for (const options of [5000, null, { timout: 1 }, { timeout: -1 }, { interval: '1' }, { timeout: NaN }]) {
      assert.throws(() => eventually(() => {}, options), { code: 'ERR_FREDASTAIRE_INVALID_ARGUMENT' });
    }
  });
});`);

for (const [mode, flags] of Object.entries(MODES)) {
  describe(`waiting and stopping, ${mode}`, () => {
    const run = useRun(
      () => new Project({ 'steps.js': STEPS, 'test/current.js': CURRENT, 'test/eventually.js': EVENTUALLY }),
      flags,
    );
    const expectPasses = (...titles: string[]) => {
      for (const title of titles) {
        expect(run.passed(title), run.failures(title)[0]?.err.stack ?? title).to.equal(true);
      }
    };

    it('tells a step of a plain suite of the suite, and an each-hook of the test', () => {
      expect(run.notes('a suite @outer')).to.deep.equal(['[["@outer"],"current.js",1]']);
      expect(run.notes('a test @inner')).to.deep.equal(
        [1, 2].map((n) => `[["@outer","@inner"],"current.js",${n}]`),
      );
      expectPasses('read-only', 'many listeners');
      expect(run.report().stderr).to.equal('');
    });

    it('aborts on a time-out, and cleans up once that code has stopped', () => {
      expect(run.notes('a suite step')).to.deep.equal(['stopped', 'rolled back']);
      expect(run.notes('a plain test')).to.deep.equal(['stopped', 'rolled back false']);
      expect(run.notes('a property')).to.deep.equal(['stopped', 'handled ERR_MOCHA_TIMEOUT', 'rolled back']);
      expect(run.notes('deaf')).to.deep.equal(['rolled back']);
      expect(run.notes('a plain failure')).to.deep.equal(['false']);
    });

    it("makes the code's own error the cause of the time-out", () => {
      expect(run.error('a cause').message).to.match(/^Timeout of 100ms/);
      expect(run.notes('signals')).to.deep.equal(['a cause: half done', 'a property: half done']);
    });

    it('tries until the step holds', () => {
      expectPasses(
        'falsy values',
        'done',
        'a longer limit',
        'a long interval',
        'faked timers',
        'bad options',
      );
    });

    it('composes with the other wrappers', () => {
      expectPasses('targets', 'around validated', 'inside validated', 'once', 'nested', 'in a property');
    });

    it("fails with the last try's own error, its diff and the number of tries", () => {
      const { code, actual, stack } = run.error('the last try');
      const [, tries] = /after (\d+) tries/.exec(stack);
      expect(code).to.equal('ERR_ASSERTION');
      expect(JSON.stringify(actual)).to.match(new RegExp(`tries\\W+${tries}\\b`));
      expect(run.error('a shorter limit').message).to.equal('refused');
      expect(run.error('targets in a row').message).to.match(
        /^6 of 6 targets failed:\s+'down' \(after \d+ tries\)/,
      );
    });

    it('does not retry a skip or a misuse', () => {
      expect([run.notes('a skip'), run.notes('a misuse')]).to.deep.equal([['try'], ['try']]);
      expect(run.report().pending.map(({ title }) => title)).to.include('a skip');
      expect(run.error('a misuse').code).to.equal('ERR_FREDASTAIRE_UNDEFINED_STEP');
      expect(run.error('invalid data').stack).to.match(/data\.id[^]*after 1 try\n/);
    });

    it('stops a try that hangs before anything is cleaned up', () => {
      expect(run.error('a hang').message).to.match(/^Timeout of 100ms/);
      expect(run.error('a hang with a limit').message).to.match(/^Timeout of 50ms.*eventually/);
      expect(run.error('a later hang').stack).to.match(/returned false[^]*after 1 try\n/);
      for (const title of ['a hang with a limit', 'a later hang']) {
        expect(run.notes(title), title).to.deep.equal(['stopped', 'rolled back']);
      }
    });
  });
}

describe('waiting and stopping, in a script', () => {
  const project = () =>
    new Project({
      'steps.js': `${STEPS}
        addSteps({ 'it is interrupted': () => { const deployed = deploy(); process.kill(process.pid, 'SIGTERM'); return Promise.race([deployed, sleep(30000)]); } });`,
    });
  const runLines = (where: Project, input: string) =>
    where.cli(['run', '--require', './steps.js'], { input });

  it('tries for five seconds, unless told otherwise', async () => {
    const steps = noting(`
      const started = Date.now();
      addSteps({ 'no': eventually(() => { onFailure(() => log(Date.now() - started > 4900)); return false; }, { interval: 60000 }) });`);
    const { out, code } = await runLines(project().write({ 'steps.js': steps }), 'no');
    expect(out).to.match(/^true\n[^]*returned false[^]*after \d+ tries/m);
    expect(code).to.equal(1);
  });

  it('aborts on a signal, and cleans up once that code has stopped', async () => {
    const where = project();
    const { code } = await runLines(where, 'it holds at last\nit is interrupted');
    expect(lines(where.read('notes.log'))).to.deep.equal(['["","stopped"]', '["","rolled back"]']);
    expect(code).to.equal(143);
  });
});
