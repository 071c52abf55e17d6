// Each sample of Cucumber's compatibility kit gives the kit's statuses and attachments in our Messages.
import assert from 'node:assert/strict';
import { kitSamples, kitSuite, readSample } from './kit-steps';
import { attachmentOf, casesIn, cucumberMessages, envelopesIn, FEATURES, projectOf } from './support';

/** Where cucumber-js 12 differs from the kit, we are held to cucumber-js. */
const AS_CUCUMBER_JS = {
  'failedish-combinations': 'a step is undefined or ambiguous after one that skips, too',
  'global-hooks-afterall-error': 'no AfterAll runs after one that has failed',
  'global-hooks-beforeall-error': 'no hook runs after a BeforeAll that has failed',
  'global-hooks-attachments': 'BeforeAll and AfterAll have no this.attach',
};

const NOT_RUN = {
  'data-tables-doc-strings': 'cucumber-js 12 cannot read a step with both a table and a doc string',
  'pending-exception': 'cucumber-js 12 has no PendingException',
  'skipped-exception': 'cucumber-js 12 has no SkippedException',
  'multiple-features-reversed': 'there is no --order reverse',
  'test-run-exception': "it needs a flag that makes the kit's own runner crash",
};

function summaryOf(envelopes) {
  const all = (kind: string) => envelopes.flatMap((envelope) => envelope[kind] ?? []);
  return {
    cases: casesIn(envelopes),
    runHooks: all('testRunHookFinished').map(({ result }) => result.status),
    runAttachments: all('attachment')
      .filter((each) => each.testRunHookStartedId)
      .map(attachmentOf),
    passed: all('testRunFinished')[0]?.success ?? false,
  };
}

describe('the compatibility kit', () => {
  for (const sample of kitSamples().filter((name) => !(name in NOT_RUN))) {
    const difference = AS_CUCUMBER_JS[sample];
    it(difference ? `${sample}, as in cucumber-js: ${difference}` : sample, async () => {
      const suite = kitSuite(sample);
      const project = projectOf(suite).write({ 'kit.ndjson': readSample(sample, `${sample}.ndjson`) });
      const env = { FREDASTAIRE_REPORT: 'ours.ndjson' };
      const { code } = await project.mocha([FEATURES, '--sort', '--retries', String(suite.retries)], { env });

      const kits = summaryOf(envelopesIn(project, 'kit.ndjson'));
      const expected = difference ? summaryOf((await cucumberMessages(suite)).envelopes) : kits;
      if (difference) assert.notDeepEqual(expected, kits);
      const ours = summaryOf(envelopesIn(project, 'ours.ndjson'));
      if (expected.cases.length === 0 && expected.runHooks.includes('FAILED')) {
        // Cucumber leaves out the scenarios that a BeforeAll has held up, and we count them as skipped.
        const statuses = ours.cases.splice(0).flatMap(({ steps }) => steps.map(({ status }) => status));
        assert.deepEqual([...new Set(statuses)], ['SKIPPED']);
      }
      assert.deepEqual(ours, expected);
      assert.equal(code === 0, expected.passed);
    });
  }
});
