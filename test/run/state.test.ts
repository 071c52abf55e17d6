import { expect } from 'chai';
import fc from 'fast-check';
import { code } from '../support/engine';
import { story } from '../support/project';

const STEPS = `
  'set {word}': (key, value) => { world[key] = value; },
  'open {word}': (name) => { log('open ' + name); cleanup(async () => { await sleep(1); log('close ' + name); }); },
  broken: () => assert.fail('broken'),`;

describe('the world', () => {
  it('is inherited, stays in its suite, and is released', async () => {
    const { counts } = await story(
      STEPS,
      `let context;
      describe('A', () => {
        given('set a', 1).and('set b', lazy((world) => world.a + 1));
        beforeEach(() => { world.each = true; });
        describe('B', () => {
          given('set a', 3);
          it('sees', function () { context = this; assert.deepEqual([{ ...world }, this.a], [{ a: 3, b: 2, each: true }, 3]); });
        });
        describe('C', () => it('does not', () => assert.deepEqual([world.a, Object.hasOwn(context, 'a')], [1, false])));
      });`,
    ).json();
    expect(counts).to.deep.equal([2, 0, 0]);
  });

  it('keeps what a step does after its time-out away from other suites', async () => {
    const { counts, log } = await story(
      `${STEPS}
      async late() { this.timeout(20); await sleep(80); world.leak = world.own; await step('open late'); },
      callback(data, done) { this.timeout(20); setTimeout(() => { done(); world.leak = world.own.length; }, 80); },`,
      `describe('A', () => { given('set own', 'a').and('late'); it('a', () => {}); });
      describe('B', () => { given('set own', 'b').and('callback'); it('b', () => {}); });
      describe('C', () => {
        before(() => { world.mine = 1; });
        it('c', async () => { await sleep(200); assert.deepEqual({ ...world }, { mine: 1 }); });
      });`,
    ).json();
    expect([counts, log]).to.deep.equal([
      [1, 2, 2],
      ['open late', 'close late'],
    ]);
  });

  it('lets a step that has timed out hear of a later failure below it', async () => {
    const { log, counts } = await story(
      `inner: () => sleep(60).then(() => assert.fail()),
      async outer() { this.timeout(20); try { await step('inner'); } finally { log('finally'); } },`,
      "describe('A', () => { given('outer'); it('a', () => {}); }); describe('B', () => it('b', () => sleep(150)));",
    ).json();
    expect([log, counts]).to.deep.equal([['finally'], [1, 1, 1]]);
  });

  it("gives a finished step's callbacks the world of what runs now", async () => {
    const { counts } = await story(
      `timer: () => { const timer = setInterval(() => { world.ticked = true; }, 5); cleanup(() => clearInterval(timer)); },
      wait: () => sleep(40),`,
      `describe('A', () => { given('timer'); describe('B', () => {
        given('wait'); it('b', function () { assert(Object.hasOwn(this, 'ticked')); });
      }); });`,
    ).json();
    expect(counts).to.deep.equal([1, 0, 0]);
  });

  it('leaves promises untracked once no step is in flight', async () => {
    const { counts } = await story(
      'wait: () => sleep(1),',
      `const untracked = async () => {
        await sleep(1);
        assert.deepEqual(Object.getOwnPropertySymbols(Promise.resolve()), []);
      };
      describe('A', () => { given('wait').and('wait'); before(untracked); it('a', untracked); it('b', () => step('wait').then(untracked)); });`,
    ).json();
    expect(counts).to.deep.equal([2, 0, 0]);
  });

  it('works under fake timers', async () => {
    const { counts } = await story(
      `${STEPS} frozen: () => { const clock = require('sinon').useFakeTimers(); cleanup(() => clock.restore()); cleanup(async () => {}); },
      quick: async () => {},`,
      "describe('A', () => { given('frozen').and('quick'); thus('quick'); });",
    ).json();
    expect(counts).to.deep.equal([1, 0, 0]);
  });
});

describe('clean-ups', () => {
  it('mirror set-up', async () => {
    const { log } = await story(
      STEPS,
      `describe('A', () => {
        given('open 1');
        before(() => step('open 2'));
        afterEach(() => log('afterEach'));
        after(() => step('open 4'));
        it('a', () => step('open 3'));
      });`,
    ).json();
    expect(log).to.deep.equal([
      'open 1',
      'open 2',
      'open 3',
      'close 3',
      'afterEach',
      'open 4',
      'close 4',
      'close 2',
      'close 1',
    ]);
  });

  it('all run after failures, with --bail, and each error is reported', async () => {
    const { log, errors } = await story(
      `${STEPS} messy: () => { cleanup(() => assert.fail('one')); cleanup(() => new Promise(() => {})); },`,
      `describe('A', function () {
        this.timeout(100);
        given('open 1').and('messy');
        after(() => assert.fail('after'));
        it('a', () => { cleanup(() => { throw 'two'; }); assert.fail('test'); });
        it('b', () => log('no'));
      });`,
    ).json(['--bail']);
    expect(log).to.deep.equal(['open 1', 'close 1']);
    expect(errors.map((error) => error.message).join('|')).to.match(
      /^test\|.*'two'.*\|after\|Timeout of 100ms.*cleanup.*\|one$/,
    );
    expect(errors[4].stack).to.match(/cleanup registered at steps.js:3\s+by step: And messy/);
  });

  it('of oncePerRun wait for the end of the run, and still see their world', async () => {
    const { log, counts } = await story(
      `${STEPS} db: oncePerRun(async () => { log('start'); world.db = 'db'; cleanup(() => log('stop ' + world.db + world.port)); }),`,
      `describe('A', () => { given('set port', 1).and('db'); it('a', () => assert.equal(world.db, 'db')); });
      describe('B', () => it('b', () => assert.equal(world.db, undefined)));
      describe.isolated('C', () => { given('db'); it('c', () => assert.deepEqual({ ...world }, { db: 'db' })); });
      after(() => log('root after'));`,
    ).json();
    expect([log, counts]).to.deep.equal([
      ['start', 'root after', 'stop db1'],
      [3, 0, 0],
    ]);
  });
});

describe('describe.isolated', () => {
  it('runs steps before each test, among beforeEach hooks, on a fresh world', async () => {
    const { log, counts } = await story(
      STEPS,
      `describe('A', () => { given('set outer', 1); afterEach(() => log('outer afterEach')); describe.isolated('B', () => {
        given('open 1');
        beforeEach(function () { log('hook ' + this.currentTest.title); this.hook = world.dirty ?? 'clean'; });
        when('open 2');
        afterEach(() => log('afterEach ' + world.dirty));
        it('a', () => { world.dirty = 'a'; });
        describe('C', () => { and('open 3'); it('b', () => assert.deepEqual({ ...world }, { outer: 1, hook: 'clean' })); });
      }); });`,
    ).json();
    expect(log.join()).to.equal(
      'open 1,hook a,open 2,afterEach a,close 2,close 1,outer afterEach,' +
        'open 1,hook b,open 2,open 3,afterEach undefined,close 3,close 2,close 1,outer afterEach',
    );
    expect(counts).to.deep.equal([2, 0, 0]);
  });

  it('fails one test alone, also by a time-out, and replays the steps for a retry', async () => {
    const project = story(
      `${STEPS} flaky() { this.timeout(50); globalThis.n = (globalThis.n ?? 0) + 1; return n === 1 ? sleep(200) : n === 2 ? step('broken') : sleep(1); },`,
      `describe.isolated('A', () => { given('flaky'); beforeEach(() => log('hook')); for (const title of 'abc') it(title, () => log(title)); });`,
    );
    const { failures, log } = await project.json();
    expect([failures.map((test) => test.fullTitle), log]).to.deep.equal([
      ['A a', 'A b'],
      ['hook', 'c'],
    ]);
    expect(failures[1].err.stack).to.include('Called by: Given flaky');
    expect((await project.json(['--retries', '2'])).counts).to.deep.equal([3, 0, 0]);
  });

  it('runs no step before an undefined one, and has .skip and .only', async () => {
    const { log, errors, counts } = await story(
      STEPS,
      `describe.isolated.only('A', () => {
        given('open 1');
        describe('B', () => { when('missing'); it('b', () => {}); });
        describe.isolated.skip('C', () => it('c', () => {}));
      });
      it('other', () => {});`,
    ).json();
    expect([log, errors[0].code, counts]).to.deep.equal([[], code('UNDEFINED_STEP'), [0, 1, 1]]);
  });
});

describe('it.failing', () => {
  it('passes while its function fails, and never for a fault of the test itself', async () => {
    const { passes, failures, pending } = await story(
      `${STEPS} nested: () => step('missing'), slow: () => sleep(200),`,
      `it.failing('sync', () => assert.fail());
      it.failing('promise', () => step('broken', across([1])));
      it.failing('callback', (done) => done(new Error()));
      it.failing('passes', () => {});
      it.failing('undefined', () => step('nested', across([1])));
      it.failing('time-out', () => sleep(200)).timeout(20);
      it.failing('time-out in a step', () => step('slow')).timeout(20);
      it.failing('misuse', () => { world.test = 1; });
      it.failing('skips', function () { this.skip(); });
      it.failing.skip('skipped', () => {});
      describe.isolated('A', () => { given('broken'); it.failing('set-up', () => assert.fail()); });`,
    ).json(['--retries', '1']);
    const titles = (tests) => tests.map((test) => test.title);
    expect(titles(passes)).to.deep.equal(['sync', 'promise', 'callback']);
    expect(titles(failures)).to.deep.equal([
      'passes',
      'undefined',
      'time-out',
      'time-out in a step',
      'misuse',
      'set-up',
    ]);
    expect(titles(pending)).to.deep.equal(['skips', 'skipped']);
    expect(failures[0].err.message).to.include('Remove the mark');
  });
});

describe('any tree of suites, with failures, skips and time-outs anywhere', () => {
  const outcome = fc.constantFrom(
    ...Array(5).fill('pass'),
    'wait',
    'wait',
    'throw',
    'reject',
    'skip',
    'hang',
    'bad clean-up',
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.record({
      isolated: fc.boolean(),
      steps: fc.array(outcome, { maxLength: 3 }),
      tests: fc.array(outcome, { maxLength: 2 }),
      after: fc.constantFrom('pass', 'throw'),
      suites: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('tree'), { maxLength: 3 })),
    }),
  }));

  // Each action marks the world with its suite's path, and checks that it sees marks of its ancestors alone.
  const spec = `
    let count = 0;
    function act({ outcome, path }) {
      const strangers = Object.keys(world).filter((key) => !path.startsWith(key));
      if (strangers.length) log('leak ' + path + ' ' + strangers);
      world[path] = true;
      const id = ++count;
      log('open ' + id);
      cleanup(() => { log('close ' + id); if (outcome === 'bad clean-up') throw new Error(); });
      if (outcome === 'throw') throw new Error();
      if (outcome === 'skip') this.skip();
      if (outcome === 'reject') return Promise.reject(new Error());
      if (outcome === 'wait') return sleep(1);
      if (outcome === 'hang') { this.timeout(5); return sleep(15).then(() => { world[path] = true; }); }
    }
    addSteps({ act });
    const declare = (tree, path) => (tree.isolated ? describe.isolated : describe)(path, () => {
      for (const outcome of tree.steps) given('act', { outcome, path });
      tree.tests.forEach((outcome, at) => it(path + at, function () {
        if (outcome === 'hang') this.timeout(5);
        return step('act', { outcome, path });
      }));
      after(function () { act.call(this, { outcome: tree.after, path }); });
      tree.suites.forEach((child, at) => declare(child, path + at + '/'));
    });
    require('../trees.json').forEach((tree, at) => declare(tree, at + '/'));`;

  it('runs each clean-up once and in reverse, reports each test once, and keeps siblings apart', async () => {
    const trees = fc.sample(tree, { seed: 4, numRuns: 200 });
    const titlesOf = (node, path) => [
      ...node.tests.map((_, at) => path + at),
      ...node.suites.flatMap((child, at) => titlesOf(child, `${path}${at}/`)),
    ];
    const { log, passes, failures, pending } = await story('', spec, {
      'trees.json': JSON.stringify(trees),
    }).json();

    const open = [];
    for (const line of log) {
      const [what, id] = line.split(' ');
      if (what === 'open') open.push(id);
      else expect(line).to.equal(`close ${open.pop()}`);
    }
    expect(open).to.be.empty;
    expect(log.length).to.be.above(1000);

    const reported = [...passes, ...failures, ...pending]
      .map((test) => test.title)
      .filter((title) => !title.includes('hook'));
    expect(reported.sort()).to.deep.equal(trees.flatMap((each, at) => titlesOf(each, `${at}/`)).sort());
  });
});
