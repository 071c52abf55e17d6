import { expect } from 'chai';
import { code } from '../support/engine';
import { lines, story } from '../support/project';

const MODES = [[], ['--parallel', '--jobs', '2']];
const titles = (tests) => tests.map((test) => test.title);

describe('an unhandled rejection', () => {
  const STEPS = `
    forgets: () => { assert.rejects(Promise.resolve()); },
    'forgets for long': () => { sleep(150).then(() => assert.fail('late')); },
    broken: () => { throw new Error('broken'); },
    loops: async () => { [1].forEach(async () => await step('broken')); await sleep(5); },
    drops: () => { Promise.reject(new Error('dropped')); },
    waits: () => sleep(20),`;

  for (const mode of MODES) {
    it(`fails the run if it is an assertion or came from step(), and names the step ${mode[0] ?? ''}`, async () => {
      const { errors, counts } = await story(
        STEPS,
        `describe('A', () => { given('forgets'); it('a', () => {}); });
        describe('B', () => thus('loops'));
        describe('C', () => it.failing('c', async () => { await step('forgets'); await step('waits'); }));`,
      ).json(mode);
      expect(counts).to.deep.equal([1, 3, 0]);
      expect(errors.map((error) => /In step: (.*)/.exec(error.stack)[1])).to.deep.equal([
        'Given forgets',
        'broken',
        'forgets',
      ]);
    });
  }

  it('fails a run that has been reported already, in a worker too', async () => {
    const project = story(STEPS, "thus('forgets for long');", {
      'test/b.js':
        "it('outlasts it', async () => { while (!require('fs').existsSync('over')) await new Promise((go) => setTimeout(go, 20)); }).timeout(0);",
      'over.js':
        "process.on('uncaughtExceptionMonitor', () => {}); setInterval(() => globalThis.isOver && require('fs').writeFileSync('over', ''), 10).unref();",
    });
    project.write({
      'steps.js': project
        .read('steps.js')
        .replace("assert.fail('late')", "{ globalThis.isOver = true; assert.fail('late'); }"),
    });
    for (const args of [['test/a.js'], [...MODES[1], '-r', './over.js']]) {
      const { out, code } = await project.mocha(args);
      expect(out).to.match(/late.*In step: Then forgets for long/s);
      expect(code).to.equal(1);
    }
  });

  it("is left to the user's listener", async () => {
    const spec = "process.on('unhandledRejection', () => log('mine')); thus('forgets').and('waits');";
    expect(await story(STEPS, spec).json()).to.deep.include({ log: ['mine'], code: 0, stderr: '' });
  });
});

describe('a failure is not erased', () => {
  it('by a skip beside it, before it or on a retry', async () => {
    const { failures, pending } = await story(
      `async 'fails or skips'([what, ms]) { await sleep(ms); if (what === 'skip') this.skip(); throw new Error('broken'); },
      'skips from a timer'(what) { return what === 'skip' ? new Promise(() => setTimeout(() => this.skip(), 20)) : assert.fail(); },`,
      `it('before', () => step('fails or skips', across([['fail', 1], ['skip', 20]])));
      it('after', () => step('fails or skips', across([['skip', 1], ['fail', 20]])));
      it('all skip', () => step('fails or skips', across([['skip', 1], ['skip', 2]])));
      it('left behind', () => Promise.all([step('fails or skips', ['skip', 1]), step('fails or skips', ['fail', 20])]));
      it('waits', () => sleep(200));
      thus('skips from a timer', across(['fail', 'skip']));
      it('swallowed', function () { try { this.skip(); } catch {} assert.fail(); });
      it('wrapped', function () { try { this.skip(); } catch (cause) { throw new Error('wrapped', { cause }); } });
      describe('retried', function () {
        this.retries(1);
        it('in the test', function () { if (current.attempt > 1) this.skip(); assert.fail(); });
        describe('hook', () => {
          beforeEach(function () { if (current.attempt > 1) this.skip(); });
          it('in a hook', () => assert.fail());
        });
      });`,
    ).json();
    expect(titles(pending)).to.deep.equal(['all skip', 'left behind', 'wrapped']);
    expect(titles(failures)).to.deep.equal([
      'before',
      'after',
      'late failure of "left behind"',
      'Then skips from a timer',
      'swallowed',
      'in the test',
      'in a hook',
    ]);
  });

  it("by a known failure or a retry that meets another test's crash", async () => {
    const { failures, passes } = await story(
      `'crashes later': () => { const timer = setInterval(() => { if (globalThis.now) { globalThis.now = false; clearInterval(timer); throw new Error('crash'); } }, 1); },
      'meets it': async () => { globalThis.now = current.attempt === 1; while (globalThis.now) await sleep(5); },`,
      `it('a', () => step('crashes later'));
      it.failing('known', () => step('meets it'));
      it('b', () => step('crashes later'));
      it('retried', () => step('meets it')).retries(1);`,
    ).json();
    expect([titles(passes), titles(failures)]).to.deep.equal([
      ['a', 'b'],
      ['known', 'retried'],
    ]);
  });

  it('by work that was cut short', async () => {
    const { errors } = await story(
      `deploy: () => sleep(150), fleet: oncePerRun(() => step('deploy', across(['a', 'b'], { concurrency: 1 }))),`,
      "it('a', function () { this.timeout(20); return step('fleet'); }); it('b', () => step('fleet'));",
    ).json();
    expect(errors).to.have.length(2);
    expect(errors[1]).to.include({
      code: code('CUT_SHORT'),
      message: "The step was stopped before it had run for 'b'.",
    });
  });

  it('by a flag that changes how Mocha calls a known failure', async () => {
    const project = story(
      '',
      "it.failing('throws', () => { cleanup(() => log('closed')); assert.fail(); }); it.failing('is fixed', () => {});",
    );
    for (const flag of ['--allow-uncaught', '--async-only']) {
      const { passes, failures, log } = await project.json([flag]);
      expect([titles(passes), titles(failures), log]).to.deep.equal([['throws'], ['is fixed'], ['closed']]);
    }
  });
});

describe('an uncaught error between hooks and tests', () => {
  it('is one failure of its own, and the run goes on', async () => {
    const { counts, log } = await story(
      "boom: () => { cleanup(() => log('closed')); process.nextTick(() => { throw Object.freeze(new Error()); }); }, fine: () => {},",
      `describe('A', () => { given('boom'); for (let n = 0; n < 120; n++) and('fine'); it('a', () => {}); });
      describe('B', () => { thus('boom'); it('b', () => {}); });`,
    ).json();
    expect([counts, log]).to.deep.equal([
      [3, 2, 0],
      ['closed', 'closed'],
    ]);
  });
});

describe('what was thrown', () => {
  it('does not stall the run when it answers a time-out, and cannot be read', async () => {
    const run = await story(
      '',
      `const unreadable = Object.defineProperty(new Error('cut off'), 'cause', { get: () => assert.fail() });
      it('a', function () { this.timeout(10); return new Promise((_, fail) => (current.signal.onabort = () => fail(unreadable))); });
      it('b', () => {});`,
    ).json();
    expect([run.counts, run.errors[0].code]).to.deep.equal([[1, 1, 0], 'ERR_MOCHA_TIMEOUT']);
  });

  for (const mode of MODES) {
    it(`never costs a result, whatever it is ${mode[0] ?? ''}`, async () => {
      const { out, code } = await story(
        'throws: ([value]) => { throw value; }, rejects: ([value]) => Promise.reject(value), slow: () => sleep(20),',
        `const trap = () => { throw new Error('trap'); };
        const revoked = Proxy.revocable({}, {}); revoked.revoke();
        const circular = new Error('circular'); Object.freeze(Object.assign(circular, { circular, cause: circular }));
        const values = ['text', 1n, Symbol(), Object.create(null), revoked.proxy, new Proxy({}, { get: trap }), circular,
          Object.assign(new Error('refused'), { amount: 5n, list: [1n] }), Object.assign(new Error(), { actual: [1n], expected: 2 }),
          Object.defineProperty(new Error('getter'), 'stack', { get: trap }), { message: 'odd', stack: 5, cause: { stack: {} } }];
        for (const value of values) {
          it('throws', () => { throw value; });
          it('beside a step', () => Promise.all([step('slow'), Promise.reject(value)]));
          it('from a timer', (done) => { setTimeout(() => { throw value; }); });
          describe('steps', () => thus('throws', [value]).and('rejects', [value]));
        }
        describe('last', () => it('passes', () => {}));`,
      ).mocha(mode);
      expect([lines(out).at(-1), code]).to.deep.equal(['1 passing, 55 failing', 55]);
      expect(out).to.include('Error: refused');
    });
  }

  for (const mode of [[], ['--parallel', '--jobs', '2']]) {
    it(`fails the before or after hook that gives it to this.test.error() ${mode[0] ?? ''}`, async () => {
      const project = story(
        "blame() { this.test.error(new Error('of a step')); },",
        `describe('A', () => { given('blame'); it('a', () => {}); });
        describe('B', () => { after(function () { this.test.error(new Error('of a hook')); }); it('b', () => {}); });`,
      );
      const { errors, counts, code } = await project.json(mode);
      expect(errors.map(({ message }) => message)).to.deep.equal(['of a step', 'of a hook']);
      expect([counts, code]).to.deep.equal([[2, 2, 0], 2]);
    });

    it(`is reported from this.test.error() where Mocha would not ask, or would drop it ${mode[0] ?? ''}`, async () => {
      const project = story(
        '',
        `const blame = (text) => function () { this.test.error(new Error(text)); };
        beforeScenario(blame('of beforeScenario'));
        describe.isolated('A', () => it('a', () => {}));
        describe('B', () => it('b', () => { cleanup(blame('of a cleanup')); }));
        describe('C', () => { afterEach(blame('of a skipped test')); it('c', function () { this.skip(); }); });`,
      );
      const { errors, code } = await project.json(mode);
      const messages = errors.map(({ message }) => message);
      expect([messages, code]).to.deep.equal([['of beforeScenario', 'of a cleanup', 'of a skipped test'], 3]);
    });

    it(`fails a hook that gives it to this.test.error() and then skips ${mode[0] ?? ''}`, async () => {
      const project = story(
        "blame() { this.test.error(new Error('of a step')); this.skip(); },",
        `describe('A', () => { given('blame'); it('a', () => {}); });
        describe('B', () => { before(function () { this.test.error(new Error('of a hook')); this.skip(); }); it('b', () => {}); });`,
      );
      const { errors, counts, code } = await project.json(mode);
      expect(errors.map(({ message }) => message)).to.deep.equal(['of a step', 'of a hook']);
      expect([counts, code]).to.deep.equal([[0, 2, 2], 2]);
    });
  }

  it('is printed raw if the reporter cannot show it', async () => {
    const spec = "it('a', () => { throw new Error('raw'); }); it('b', () => log('goes on'));";
    const reporter =
      "module.exports = class { constructor(runner) { runner.on('fail', () => null.oops); } };";
    const { out, code } = await story('', spec, { 'reporter.js': reporter }).mocha(['-R', './reporter.js']);
    expect(out).to.include('"a" failed: Error: raw').and.include('goes on');
    expect(code).to.equal(1);
  });
});
