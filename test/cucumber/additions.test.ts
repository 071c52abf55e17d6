// What `fredastaire/cucumber` has of the newer API of cucumber-js.
import { expect } from 'chai';
import { FEATURES, projectOf, saidIn } from './support';

describe('fredastaire/cucumber', () => {
  it('has eventually as a definition, PickleParser and the helpers for workers', async () => {
    const project = projectOf({
      steps: `
        const { formatterHelpers, HookTarget, parallelCanAssignHelpers, setParallelCanAssign } = require('fredastaire/cucumber');
        const { getPickleLocation, getPickleStepMap, getScenarioDescription, getStepKeyword } = formatterHelpers.PickleParser;
        const canAssign = parallelCanAssignHelpers.atMostOnePicklePerTag(['@db']);
        setParallelCanAssign(canAssign);
        BeforeAll({ on: HookTarget.COORDINATOR }, () => say('coordinator'));
        for (const misuse of [() => BeforeAll({ on: 'main' }, () => {}), () => setParallelCanAssign(), () => formatterHelpers.formatIssue]) {
          try { misuse(); } catch ({ code }) { say(code); }
        }
        Before(({ gherkinDocument, pickle }) => {
          const { scenario } = gherkinDocument.feature.children[0].rule.children[0];
          const [pickleStep] = Object.values(getPickleStepMap(pickle));
          say(getPickleLocation({ gherkinDocument, pickle }).line,
            getScenarioDescription({ pickle, gherkinScenarioMap: { [scenario.id]: scenario } }).trim(),
            getStepKeyword({ pickleStep, gherkinStepMap: { [scenario.steps[0].id]: scenario.steps[0] } }),
            canAssign(pickle, [pickle]), canAssign(pickle, [{ tags: [{ name: '@other' }] }]));
        });
        let tries = 0;
        Then('try {int} passes', require('fredastaire').eventually(function (count, table) {
          return ++tries === count && table instanceof DataTable && this instanceof World;
        }, { interval: 1 }));`,
      feature: `
        Rule: r
          @db @other
          Scenario: s
            Some words
            Then try <count> passes
              | a |
            Examples:
              | count |
              | 3     |`,
    }).write({ 'cucumber.js': '' });
    const { counts, stderr } = await project.json([FEATURES]);
    expect(counts).to.deep.equal([1, 0, 0]);
    expect(saidIn(project)).to.deep.equal([
      'ERR_FREDASTAIRE_INVALID_DEFINITION',
      'ERR_FREDASTAIRE_INVALID_DEFINITION',
      'ERR_FREDASTAIRE_UNSUPPORTED_API',
      'coordinator',
      '10 Some words Then  false true',
    ]);
    expect(stderr).to.match(/^cucumber.js is not read .* fredastaire cucumber\n$/);
  });
});
