// A project for cucumber-js with a scenario of each status, for trying flags and formatters on.
import { stepFile } from './support';

export const theirSteps = (body: string) => stepFile(body, '@cucumber/cucumber');

export const SHOP = {
  'features/support/steps.js': theirSteps(`
    const tries = {};
    defineParameterType({ name: 'colour', regexp: /red|blue/, transformer(name) { return name.toUpperCase() + this.name.length; } });
    BeforeAll(function () { context.parameters.token = 't'; this.mark = 1; say('BeforeAll'); });
    BeforeAll({ name: 'second' }, function () { say('BeforeAll', this.mark); });
    AfterAll(() => say('AfterAll'));
    Before(function ({ pickle }) { this.name = pickle.name; say(pickle.name, this.parameters, typeof describe); });
    Before({ tags: '@db', name: 'database' }, () => world.log('connected'));
    After((about) => say('After', about.result.status, about.willBeRetried, 'error' in about));
    AfterStep('@db', function ({ pickleStep, result }) { this.attach(pickleStep.text + ' ' + result.status); });
    Given('a {colour} basket', (colour) => say(colour));
    Given(/^I add (\\d+) items?$/, async function (count) { await sleep(1); say(count + 1); });
    Given('these prices', (table) => say(table instanceof DataTable, table.hashes()));
    Given('this note', function (text) {
      this.attach(Buffer.from(text), { mediaType: 'image/png', fileName: 'note.png' });
      this.attach('aGk=', 'base64:text/plain');
      this.link('https://example.com/a');
    });
    Then('it fails', () => assert.deepStrictEqual({ total: 1 }, { total: 2 }));
    Then('it fails once', function () { tries[this.name] ??= 0; if (tries[this.name]++ === 0) throw new TypeError('not yet'); });
    Then('it is pending', () => 'pending');
    Then('it skips', () => 'skipped');
    Then('twice', () => {});
    Then(/^twice$/, () => {});
    Then('unused {unknown}', (word) => {});`),
  'features/basket.feature': `@shop
Feature: Basket
  Some words.

  Background:
    Given a red basket

  @db @good
  Scenario: prices
    Given these prices
      | item | price |
      | tea  | 3     |
    And this note
      """
      hello
      """

  @good
  Scenario Outline: adding <count>
    When I add <count> items
    Examples:
      | count |
      | 1     |
      | 2     |

  Rule: Paying

    @flaky
    Scenario: flaky
      Then it fails once

    @good
    Scenario: skipped
      Then it skips
      And I add 3 items
`,
  'features/trouble.feature': `Feature: Trouble

  Scenario: failing
    Then it fails
    And I add 4 items

  @pending
  Scenario: pending
    Then it is pending

  Scenario: undefined
    Then nobody wrote "this" 5 times

  Scenario: ambiguous
    Then twice

  Scenario: undefined after a skip
    Then it skips
    And nobody wrote that

  @good
  Scenario: last
    When I add 5 items
`,
};

export const FORMATS = [
  'message:out/messages.ndjson',
  'json:out/report.json',
  'html:out/report.html',
  'junit:out/junit.xml',
  'rerun:out/@rerun.txt',
  'snippets:out/snippets.txt',
  'summary:out/summary.txt',
].flatMap((format) => ['--format', format]);
