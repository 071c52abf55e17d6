// Real loaders, step libraries and formatters, under `fredastaire cucumber` and under cucumber-js.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { assertAlike, MESSAGES, steadyText, type CucumberProject } from './compare';
import { withLibraries } from './installs';
import { LOADERS } from './loaders';
import { SHOP, theirSteps } from './shop';

/** Each result, container and attachment, without its ids and times. */
function allureResults({ dir }: CucumberProject) {
  const folder = path.join(dir, 'allure-results');
  const unsteady = /^(uuid|start|stop|timestamp|source|children|testCaseId|historyId)$/;
  const read = (name: string) => {
    const text = fs.readFileSync(path.join(folder, name), 'utf8');
    if (!/(result|container|globals)\.json$/.test(name)) return text;
    const data = JSON.parse(text, (key, value) => {
      if (unsteady.test(key) || /^(host|thread)$/.test(value?.name)) return undefined;
      return typeof value === 'string' ? steadyText(value) : value;
    });
    return JSON.stringify(data);
  };
  return fs.readdirSync(folder).map(read).sort();
}

describe('fredastaire cucumber with', () => {
  for (const [name, run] of Object.entries(LOADERS)) {
    it(name, async () => {
      const { ours } = await assertAlike({ ...run, args: MESSAGES }, withLibraries());
      assert.match(ours.stdout, /1 passing[^]*1 failing[^]*full/);
    });
  }

  it('allure-cucumberjs', async () => {
    const steps = theirSteps(`
      require('allure-cucumberjs');
      const allure = require('allure-js-commons');
      Before('@db', async function () {
        await allure.owner('ops');
        await allure.step('inner', () => allure.attachment('note', 'text', 'text/plain'));
        say(typeof this.epic);
      });`);
    const files = { ...SHOP, 'features/support/allure.js': steps };
    const args = ['--retry', '1', '--format', 'allure-cucumberjs/reporter:out/allure.txt'];
    const { ours, theirs } = await assertAlike({ files, args }, withLibraries());
    const results = allureResults(theirs.project);
    assert.ok(results.some((text) => text.includes('"owner"') && text.includes('"passed"')));
    assert.ok(ours.said.includes('function'), 'It has put its own World into the library.');
    assert.deepEqual(allureResults(ours.project), results);
  });

  it('@serenity-js/cucumber, which resets its actors between scenarios', async () => {
    const steps = theirSteps(`
      const { actorCalled, configure } = require('@serenity-js/core');
      const listener = { assignedTo() { return this; }, notifyOf: (event) => say(event.constructor.name, event.outcome?.constructor.name) };
      configure({ crew: [listener] });
      When('Bo boards', () => { actorCalled('Bo').isAboard = true; });
      Then('Bo is aboard', () => assert.ok(actorCalled('Bo').isAboard));`);
    const feature =
      'Feature: Actors\n  Scenario: one\n    When Bo boards\n  Scenario: two\n    Then Bo is aboard\n';
    const files = { 'features/a.feature': feature, 'features/steps.js': steps };
    const args = ['--format', '@serenity-js/cucumber', ...MESSAGES];
    const { ours } = await assertAlike({ files, args }, withLibraries());
    assert.deepEqual(
      ours.said.filter((line) => line.startsWith('SceneFinished')),
      ['SceneFinished ExecutionSuccessful', 'SceneFinished ExecutionFailedWithAssertionError'],
    );
  });
});
