import { expect } from 'chai';
import { lines, script, story } from '../support/project';

describe('once tests run', () => {
  it('no module loads, on any path', async () => {
    const project = story(
      "broken: () => assert.fail(), 'open {int}': () => { cleanup(() => assert.fail()); },",
      `const { assertShape, fromXml } = require('fredastaire/match');
      before(() => { require('node:module').prototype.load = (file) => { log('loaded ' + file); }; });
      describe('A', () => {
        before(() => addSteps({ 'late {word}': () => {} }, { tags: 'not @x' }));
        thus('late one').and('broken', across([1])).and('open 1').and('missing');
        it('others', async () => {
          await runScript('late two');
          filesAt({ spec: 'test/*.js' })[0].spec.text;
          assertShape(fromXml('<a>1</a>'), {});
        });
      });`,
      { 'test/a.feature': 'Feature: F\nScenario: S\nGiven open 2\nThen broken' },
    );
    const { log, counts } = await project.json(['test/*']);
    expect([log, counts]).to.deep.equal([[], [3, 5, 0]]);
  });

  const surroundings = {
    'stubbed fs':
      "const fs = require('fs'); for (const name of ['readFileSync', 'statSync', 'writeSync']) sinon.stub(fs, name).returns('{}');",
    'mock-fs': "require('mock-fs')({});",
    'fake timers': 'sinon.useFakeTimers();',
    'another Promise': 'globalThis.Promise = class Other extends Promise {};',
    'a removed directory':
      "const fs = require('fs'); fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync('../gone');",
  };
  for (const [name, code] of Object.entries(surroundings)) {
    it(`${name} changes no result`, async () => {
      const project = story(
        `'it is {int}': (count) => count === 1, 'it is {int} later': async (count) => count === 1,
        open: () => { cleanup(async () => log('closed')); },`,
        `before(() => { const sinon = require('sinon'); ${code} });
        describe('A', () => { given('open'); thus('it is 1').and('it is 2 later', across([1])).and('missing'); });`,
        { 'test/b.feature': 'Feature: F\nScenario: S\nGiven open\nThen it is 1 later\nAnd it is 2' },
      );
      const { out, code: exitCode } = await project.mocha(['test/*']);
      expect(lines(out).filter((line) => line === 'closed')).to.have.length(2);
      expect(lines(out)).to.include.members([
        'used at test/a.js:2',
        'used at test/b.feature:5',
        '1 passing, 3 failing',
      ]);
      expect(exitCode).to.equal(3);
    });
  }
});

describe('timers that were faked before we loaded', () => {
  it('hold up no clean-up, and no wait', async () => {
    const project = story(
      'holds: eventually((data) => { cleanup(() => log(data.tries)); return ++data.tries === 2; }),',
      "thus('holds', { tries: 0 });",
      { 'clock.js': "require('sinon').useFakeTimers({ toNotFake: ['nextTick', 'queueMicrotask'] });" },
    );
    const args = project.mochaArgs(['-R', 'dot']);
    const { out, code } = await project.node([args[0], '-r', './clock.js', ...args.slice(1)]);
    expect([out.match(/2\n/g).length, code]).to.deep.equal([2, 0]);
  });
});

describe('the world', () => {
  it('of a oncePerRun step is found by a callback from an older pool', async () => {
    const { log } = await story(
      `db: oncePerRun((data, done) => { queue.push(() => { world.db = 'up'; cleanup(() => log('closed')); done(); }); }),`,
      `globalThis.queue = []; setInterval(() => queue.shift()?.(), 2).unref();
      describe('A', () => { given('db', 1); it('a', () => log(world.db)); });
      describe('B', () => { before(() => step('db', 2)); it('b', () => log(world.db)); });
      for (const data of [1, 2]) describe('C', () => { given('db', data); it('c', () => log(world.db)); });`,
    ).json();
    expect(log).to.deep.equal(['up', 'up', 'up', 'up', 'closed', 'closed']);
  });

  it("does not pass a timed-out thus step's late write to a nested suite", async () => {
    const { counts } = await story(
      'async late() { this.timeout(10); await sleep(50); world.leak = 1; globalThis.written = true; },',
      `describe('A', () => { thus('late'); describe('B', () => it('b', async () => {
        while (!globalThis.written) await sleep(5);
        assert.equal(world.leak, undefined);
      })); });`,
    ).json();
    expect(counts).to.deep.equal([1, 1, 0]);
  });

  it('keeps what its suite was declared with, for a second run', async () => {
    const main = script(`const loaded = require('mocha'), Mocha = loaded.default ?? loaded;
      const mocha = new Mocha({ ui: 'fredastaire', reporter: class {} }).cleanReferencesAfterRun(false).addFile('test/a.js');
      mocha.run((first) => mocha.run((second) => log(first, second)));`);
    const spec =
      "describe('A', function () { this.ctx.port = 80; it('a', () => assert.equal(world.port++, 80)); });";
    expect((await story('', spec, { 'main.js': main }).node(['main.js'])).out).to.equal('0 0\n');
  });

  it("has the right currentTest after an isolated suite's hook has skipped", async () => {
    const { log } = await story(
      '',
      `describe.isolated('A', () => {
        beforeEach(function () { log(this.currentTest.title); });
        describe('B', () => {
          beforeEach(function () { if (this.currentTest.title === 'a') this.skip(); });
          for (const title of 'abc') it(title, () => {});
        });
      });`,
    ).json();
    expect(log).to.deep.equal(['a', 'b', 'c']);
  });
});

describe("a scenario's clean-up", () => {
  it('has the time-out of its own step', async () => {
    const steps =
      'slow() { this.timeout(5000); cleanup(function () { log(this.timeout()); }); }, quick: () => { cleanup(function () { log(this.timeout()); }); },';
    const project = story(steps, '', { 'a.feature': 'Feature: F\nScenario: S\nGiven slow\nThen quick' });
    expect((await project.json(['-t', '3000', 'a.feature'])).log).to.deep.equal(['3000', '5000']);
  });
});

describe("a project's own format for stack traces", () => {
  it('may turn the error into text, and a failure still names its line', async () => {
    const spec = `Error.prepareStackTrace = (error, frames) => [error, ...frames].join('\\n    at ');
      describe('A', () => { given('missing'); it('a', () => {}); });`;
    const { errors } = await story('', spec).json();
    expect(errors[0].message).to.include('Undefined step "missing" at test/a.js:2');
  });
});
