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

  const ON_WORKERS = {
    steps: `
      const { HookTarget, setParallelCanAssign } = require('fredastaire/cucumber');
      const where = () => process.env.CUCUMBER_TOTAL_WORKERS ?? 'main';
      BeforeAll({ on: HookTarget.COORDINATOR }, () => { say('up', where()); assert.ok(!process.env.BROKEN, 'no database'); });
      AfterAll({ on: HookTarget.COORDINATOR }, () => say('down', where()));
      BeforeAll(() => say('worker', where()));
      setParallelCanAssign(() => assert.fail('no rule'));
      Given('a step', () => say('step'));`,
    feature: '\nScenario: a\nGiven a step',
  };

  it('runs hooks on the coordinator around the workers, and fails for a rule that throws', async () => {
    const project = projectOf(ON_WORKERS);
    const { code, stderr } = await project.mocha([FEATURES], { env: { FREDASTAIRE_WORKERS: '1' } });
    expect([code, ...saidIn(project)]).to.deep.equal([1, 'up main', 'worker 1', 'step', 'down main']);
    expect(stderr).to.include('setParallelCanAssign threw: no rule');
  });

  it('runs no scenario after a BeforeAll on the coordinator has failed', async () => {
    const project = projectOf(ON_WORKERS);
    const { code, stderr } = await project.mocha([FEATURES], {
      env: { FREDASTAIRE_WORKERS: '1', BROKEN: '1' },
    });
    expect([code, ...saidIn(project)]).to.deep.equal([1, 'up main']);
    expect(stderr).to.include('no database');
  });

  it("refuses what Mocha's --parallel cannot honour", async () => {
    const { code, stderr } = await projectOf(ON_WORKERS).mocha([FEATURES, '--parallel', '--jobs', '2']);
    expect(stderr).to.include("setParallelCanAssign does not work under Mocha's --parallel. Use --workers.");
    expect(code).to.equal(1);
  });
});
