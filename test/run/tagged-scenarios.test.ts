import { expect } from 'chai';
import { Project } from '../support/project';
import { MODES, noting, useRun } from '../support/story-log';

const STEPS = noting(`
const { expect } = require('chai');
beforeScenario(function () { note('first', this.mark); this.mark = 'used'; });
beforeScenario('@db and not @readonly', () => step('a database'));
beforeScenario('@broken', () => { onFailure(() => attach('log', 'x')); throw new Error('no set-up'); });
beforeScenario('@stuck', never);
beforeScenario('@absent', function () { this.skip(); });
beforeScenario('@db or @broken', () => note('last'));
addSteps({
  'a database': () => { note('database'); cleanup(() => note('dropped')); },
  'a page': () => onFailure((error) => note('handled', error.errors?.length)),
  'I note {word}': (word) => note(word),
  'I note the tags': () => note(current.tags),
  'it is shut': () => note('anything'),
  'all is shut': () => { cleanup(() => step('it is shut')); return step('it is shut'); },
  'I wait {int} ms': (ms) => sleep(ms),
  'it hangs': never,
  'it skips': () => world.skip(),
  'it is attempt {int}': (attempt) => current.attempt === attempt,
  'it is false': () => false,
  'it differs': async (table) => expect({ tanks: [1, 2, 3] }).to.deep.equal({ tanks: [1, 2, 4] }),
  'it never holds': eventually(() => false, { timeout: 30 }),
});
addSteps({ 'it is shut': () => note('valve'), 'it leaks': () => {} }, { tags: '@valve' });
addSteps(/^it is (shut)$/, () => note('door'), { tags: '@door' });`);

const FEATURE = `
@all
Feature: Tags
  Background:
    Given I note background
  @db
  Scenario: set up
    When I note the tags
  @db @readonly
  Scenario: not set up
    When I note body
  @broken
  Scenario: broken
    When I note body
  @broken @failing
  Scenario: broken and known to fail
    Then it is false
  @stuck @timeout:100
  Scenario: stuck
    When I note body
  @absent
  Scenario: absent
    When I note body
  @valve
  Scenario: a valve
    Then all is shut
  @door
  Scenario: a door
    Then it is shut
  @valve @door
  Scenario: both
    Then it is shut
  Scenario: neither
    Then it leaks
  @timeout:100
  Scenario: too slow
    When it hangs
  @timeout:100
  Scenario Outline: given time
    When I wait <ms> ms
    @timeout:0
    Examples:
      | ms  |
      | 150 |
  @retries:2 @db
  Scenario: third time
    Then it is attempt 3
  @retries:1
  Scenario: out of retries
    Then it is attempt 3
  @soft
  Scenario: soft
    Given a page
    Then it differs
      | user | password |
      | root | hunter2  |
    And I note between
    But it is false
    And it never holds
    When I note action
    Then I note unreached
  @soft
  Scenario: soft, with one failure
    Then it differs
    And I note after
  @soft
  Scenario: soft, with a failed action
    When it differs
    Then I note unreached
  @soft
  Scenario: soft, with a skip
    Then it is false
    And it skips
  @soft @timeout:200
  Scenario: soft, with a time-out
    Then it is false
    And it hangs
    And I note unreached
  @soft @retries:1
  Scenario: soft, and retried
    Then it is attempt 2
    And I note after
  Scenario: hard
    Then it is false
    And I note unreached
`;

const SPEC = noting(`
describe.isolated('isolated @db', () => {
  beforeEach(() => note('hook'));
  given('I note step');
  describe('nested', () => { it('an isolated test', () => note(world.mark)); });
  describe('@valve', () => { when('it is shut'); it('a scoped set-up', () => {}); });
});
describe('plain @db', () => {
  it('a plain test', () => step('it is shut'));
  it('a tagged test @door', () => step('it is shut'));
  it.prop('a property @valve', [require('fast-check').nat()], () => step('all is shut'), { runs: 1 });
});
describe('a suite @valve', () => { given('it is shut'); thus('it is shut'); });`);

for (const [mode, flags] of Object.entries(MODES)) {
  describe(`tags in a run, ${mode}`, () => {
    const run = useRun(
      () => new Project({ 'steps.js': STEPS, 'a.feature': FEATURE, 'a.js': SPEC }),
      [...flags, '--timeout', '20000', 'a.feature', 'a.js'],
    );
    /** What follows the hook and the background that every scenario has. */
    const body = (title: string) => run.notes(title).filter((note) => !/^(first|background)/.test(note));

    it('run beforeScenario first, in order, on the fresh world, where they match', () => {
      const setUp = ['first ', 'database', 'last'];
      expect(run.notes('set up')).to.deep.equal([...setUp, 'background', '@all,@db', 'dropped']);
      expect(run.notes('not set up')).to.deep.equal(['first ', 'last', 'background', 'body']);
      expect(run.notes('an isolated test')).to.deep.equal([...setUp, 'hook', 'step', 'used', 'dropped']);
      expect(run.notes('a plain test')).to.deep.equal(['anything']);
    });

    it('fail or skip only the scenario whose beforeScenario does', () => {
      expect(run.error('broken').stack).to.match(
        /no set-up[^]*beforeScenario\(\) at steps.js:4\s+Attachment "log"/,
      );
      expect(run.error('broken and known to fail').message).to.equal('no set-up');
      expect(run.error('stuck').message).to.match(
        /^Timeout of 100ms exceeded. The beforeScenario\(\) function/,
      );
      expect(run.report().pending.map(({ title }) => title)).to.deep.equal(['absent']);
      for (const title of ['broken', 'stuck', 'absent']) expect(run.notes(title)).to.deep.equal(['first ']);
    });

    it('choose the definition, for nested steps and clean-ups too', () => {
      expect(body('a valve')).to.deep.equal(['valve', 'valve']);
      expect(body('a property @valve')).to.deep.equal(['valve', 'valve']);
      expect([...body('a door'), ...body('a tagged test @door')]).to.deep.equal(['door', 'door']);
      expect(body('a suite @valve')).to.deep.equal(['valve']);
      expect(body('a scoped set-up')).to.include('valve');
      expect(run.error('both').code).to.equal('ERR_FREDASTAIRE_AMBIGUOUS_STEP');
      expect(run.error('neither').message).to.match(/^Undefined step "it leaks"[^]*@valve/);
    });

    it('set the time-out and the retries', () => {
      expect(run.error('too slow').message).to.match(/^Timeout of 100ms/);
      expect([run.passed('given time'), run.passed('third time')]).to.deep.equal([true, true]);
      expect(body('third time').join(' ')).to.equal(Array(3).fill('database last dropped').join(' '));
      expect(run.failures('out of retries').map(({ currentRetry }) => currentRetry)).to.deep.equal([1]);
    });

    it('go on, under @soft, only to the Then steps right after a failed one', () => {
      expect(body('soft')).to.deep.equal(['between', 'handled 3']);
      expect(body('soft, with one failure')).to.deep.equal(['after']);
      for (const title of ['soft, with a failed action', 'soft, with a time-out', 'hard']) {
        expect([body(title), run.failures(title).length], title).to.deep.equal([[], 1]);
      }
      expect(run.passed('soft, and retried')).to.equal(true);
    });

    it('list all soft failures in one, each with its step, data and differences', () => {
      const { message, stack } = run.error('soft');
      expect(message).to.match(/^There were 3 failures:\s+expected .*\s+.*is false.*\s+.*never holds/);
      expect(stack).to.match(/Failure 1 of 3: .*\s+tanks\[2\]: expected 4, found 3[^]*\| root \| \*\*\* +\|/);
      expect(stack).to.match(/Failure 2 of 3[^]*In step: But it is false[^]*Failure 3 of 3[^]*after \d+ tr/);
      expect(stack).not.to.include('hunter2');
      expect(run.error('soft, with one failure')).to.have.property('expected');
      expect(run.error('soft, with a skip').message).to.include('returned false');
      expect(run.error('soft, with a time-out').message).to.match(/returned false.\s+Timeout of 200ms/);
    });

    it('count each test once', () => {
      expect([run.report().counts, run.report().code > 0]).to.deep.equal([[13, 13, 1], true]);
    });
  });
}
