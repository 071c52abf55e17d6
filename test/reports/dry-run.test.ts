import { expect } from 'chai';
import { report } from '../record/support';
import { story } from '../support/project';

describe('the reports of a dry run', () => {
  for (const flags of [[], ['--parallel', '--jobs', '2']]) {
    it(`say so, and show no test as passed ${flags.join(' ')}`, async () => {
      const project = story(
        `fails: () => assert.fail('no')`,
        `describe('a', () => { given('fails'); it('b', () => {}); it.failing('c', () => {}); });`,
        { 'test/d.feature': 'Feature: D\nScenario: e\nGiven fails' },
      );
      const { stdout, code, counts, junit, messages, json } = await report(project, [
        'test/*',
        '--dry-run',
        ...flags,
      ]);
      expect([code, counts]).to.deep.equal([0, { passed: 0, failed: 0, skipped: 3, notRun: 0 }]);
      expect(stdout).to.include('This was a dry run: no test was executed.');
      expect(project.read('out/r.html')).to.include('<title>Dry run').and.include('This was a dry run');
      for (const each of junit.cases) expect(each.skipped[0].message).to.include('dry run');
      expect(messages.all('testRunFinished')[0].message).to.include('dry run');
      for (const feature of json.features) expect(feature.description).to.include('dry run');
      const statuses = messages.all('testStepFinished').map((step) => step.testStepResult.status);
      expect([...new Set(statuses)]).to.deep.equal(['SKIPPED']);
    });
  }
});
