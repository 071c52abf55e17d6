import { expect } from 'chai';
import { failuresIn, inModes } from '../support/modes';
import { story } from '../support/project';

const NOTING = `
  const note = (text) => require('fs').appendFileSync('notes', text + '\\n');
  addSteps({ 'I note {word}': (word) => note(word) });
  beforeScenario('@db', () => { world.db = current.title; note('open'); cleanup(() => note('close')); });
  beforeScenario(() => note('every'));
  beforeScenario('not @other', () => note('untagged'));`;

describe('beforeScenario with a tag, in plain suites', () => {
  inModes('runs once, first, for the outermost suite or test that matches', async (run) => {
    const project = story(
      '',
      `${NOTING}
      describe('all @serial', () => {
        describe('A @db', () => {
          before(() => note('before'));
          after(() => note('after'));
          it('a @db', () => note(world.db));
          describe('inner @db', () => thus('I note inner'));
        });
        describe('B', () => {
          beforeEach(() => note('each'));
          afterEach(() => note('each-end'));
          it('b @db', () => note(world.db));
          it('c', () => {});
        });
        describe('only isolated @db', () => describe.isolated('C', () => thus('I note isolated')));
        describe('nothing to run @db', () => it('is pending'));
      });`,
    );
    expect((await run(project)).counts).to.deep.equal([5, 0, 1]);
    expect(project.read('notes').trim().split('\n')).to.deep.equal([
      ...['open', 'before', 'A @db', 'inner', 'after', 'close'],
      ...['open', 'each', 'b @db', 'each-end', 'close', 'each', 'each-end'],
      ...['open', 'every', 'untagged', 'isolated', 'close'],
    ]);
  });

  inModes("takes back what it assigned for one test, and leaves that test's own values", async (run) => {
    const spec = `beforeScenario('@admin', () => { world.role = 'admin'; world.page = 1; cleanup(() => assert.equal(world.page, 1)); });
      describe('A', () => {
        before(() => (world.role = 'guest'));
        it('a @admin', () => { assert.equal(world.role, 'admin'); world.seen = true; });
        it('b', () => assert.deepEqual({ ...world }, { role: 'guest', seen: true }));
      });`;
    expect((await run(story('', spec))).counts).to.deep.equal([2, 0, 0]);
  });

  inModes('fails or skips what it runs for', async (run) => {
    const result = await run(
      story(
        '',
        `describe('A @broken', () => { before(() => assert.fail('ran')); it('a', () => {}); });
        describe('B', () => { it('b @broken', () => {}); it('c @absent', () => assert.fail('ran')); it('d', () => {}); });
        describe('C @absent', () => it('e', () => assert.fail('ran')));
        describe('D @audited', () => it('f', () => {}));
        beforeScenario('@broken', () => { throw new Error('no database'); });
        beforeScenario('@absent', function () { this.skip(); });
        beforeScenario('@audited', () => { cleanup(() => assert.fail('console errors')); });`,
      ),
    );
    expect(Object.keys(failuresIn(result))).to.deep.equal([
      'A @broken "before all" hook: beforeScenario @broken in "A @broken"',
      'B b @broken',
      'D @audited "after all" hook: clean-up',
    ]);
    expect(result.errors[0].stack).to.match(/no database[^]*In the beforeScenario\(\) at test\/a.js:5/);
    expect(result.counts).to.deep.equal([2, 3, 3]);
  });
});
