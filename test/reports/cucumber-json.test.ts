import path from 'node:path';
import { expect } from 'chai';
import { projectOf } from '../cucumber/support';
import { Project, repository, story } from '../support/project';
import { readCucumberJson } from './formats';

const SUITE = {
  steps: `
    Before(function () { this.attach('before'); });
    After('@tidy', function () { this.log('after'); });
    Given('it passes with {int}', (n) => {});
    Given('it takes', (data) => {});
    Given('it attaches', function () { this.attach(Buffer.from([0, 255]), 'image/png'); this.attach('{"é":1}', 'application/json'); });
    Given('it fails', () => assert.fail('no'));
    Given('it waits', () => 'pending');
    Given('it skips', () => 'skipped');
    Given('two {word}', (word) => {});
    Given('{word} ways', (word) => {});
    let tries = 0;
    Given('it flickers', function () { this.attach('try ' + ++tries); assert(tries > 1); });`,
  feature: {
    'a.feature': `@top
Feature: The First
  Two lines
  about it.

  Background:
    Given it passes with 1

  @tidy @other
  Scenario: With data
    About this one.
    When it takes
      | a | b |
      | 1 | 2 |
    And it takes
      """json
      {}
      """
    * it attaches

  Scenario: Fails
    Then it fails
    And it passes with 2

  @ruled
  Rule: A Rule
    Background:
      Given it passes with 3

    Scenario Outline: Row <n>
      Then it passes with <n>

      @rows
      Examples:
        | n |
        | 4 |
        | 5 |
`,
    'b.feature': `# language: de
Funktionalität: Zweite
  Szenario: undefined
    Angenommen nobody knows
    Dann it passes with 1
  Szenario: pending
    Angenommen it waits
  Szenario: skipped
    Angenommen it skips
  Szenario: ambiguous
    Angenommen two ways
  Szenario: flaky
    Angenommen it flickers
`,
  },
};

/** Times and the texts of errors differ, so only their types are compared. */
const steady = (json: string) =>
  JSON.parse(json, (key, value) => (key === 'duration' || key === 'error_message' ? typeof value : value));

describe("Cucumber's JSON", () => {
  it('is what cucumber-js writes for the same suite', async function () {
    // The hosts have no cucumber-js of their own for the step file to import.
    if (process.env.HOST_MODULES) this.skip();
    const [theirs, ours] = [projectOf(SUITE, '@cucumber/cucumber'), projectOf(SUITE)];
    const command = path.join(repository, 'node_modules/@cucumber/cucumber/bin/cucumber.js');
    await Promise.all([
      theirs.node([command, '--require', 'steps.js', '--retry', '1', '--format', 'json:r.json']),
      ours.mocha(['features/*', '--retries', '1'], { env: { FREDASTAIRE_REPORT: 'r.json' } }),
    ]);
    const expected = steady(theirs.read('r.json'));
    expect(expected.flatMap(({ elements }) => elements)).to.have.length(9);
    expect(JSON.stringify(steady(ours.read('r.json')), null, 1)).to.equal(JSON.stringify(expected, null, 1));
  });

  it('has tests in code, a linked attachment, and a failed hook of the run', async () => {
    const project = story(
      `'a film': () => attach('film', 'x'.repeat(6e6))`,
      `describe('A suite', () => { given('a film'); it('passes', () => {}); });
      after(() => assert.fail('stuck'));`,
    );
    await project.mocha([], { env: { FREDASTAIRE_REPORT: 'r.json' } });
    const { features, counts } = readCucumberJson(project.read('r.json'));
    expect(counts).to.deep.equal({ passed: 1, failed: 1, skipped: 0 });
    const [{ id, steps }] = features[0].elements;
    expect([id, steps[0].name, steps[0].embeddings[0].mime_type]).to.deep.equal([
      'test/a.js;a-suite;passes',
      'a film',
      'text/uri-list',
    ]);
    expect(features[1].elements[0].steps[0].result.error_message).to.include('stuck');
  });

  it('never replaces another JSON file', async () => {
    const project = new Project({ 'package.json': '{}', 'test/a.js': "it('a', () => {});" });
    const { code, out } = await project.mocha([], { env: { FREDASTAIRE_REPORT: 'package.json' } });
    expect([code, project.read('package.json')]).to.deep.equal([1, '{}']);
    expect(out).to.include('would replace package.json');
  });
});
