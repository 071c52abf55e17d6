// Reads each format as its own readers would, and checks it on the way.
import Ajv from 'ajv/dist/2020';
import { expect } from 'chai';
import { SaxesParser } from 'saxes';

const STATUSES = ['UNKNOWN', 'PASSED', 'SKIPPED', 'PENDING', 'UNDEFINED', 'AMBIGUOUS', 'FAILED'];

export async function readJUnit(xml: string) {
  new SaxesParser().write(xml).close();
  const { parse } = require('junit2json');
  const report = await parse(xml);
  const suites = report.testsuite ?? [];
  const cases = suites.flatMap((suite) => suite.testcase);
  const count = (key: string, among = cases) => among.filter((each) => each[key]).length;
  for (const [node, among] of [[report, cases], ...suites.map((suite) => [suite, suite.testcase])]) {
    const counted = [among.length, count('failure', among), count('error', among), count('skipped', among)];
    expect([node.tests, node.failures, node.errors, node.skipped]).to.deep.equal(counted);
  }
  const [failed, skipped, errors] = [count('failure'), count('skipped'), count('error')];
  const counts = { passed: cases.length - failed - skipped - errors, failed, skipped };
  return { suites, cases, counts, success: failed + errors === 0 };
}

/** A scenario has the status of its worst step. The feature `fredastaire` holds what failed outside any scenario. */
export function readCucumberJson(json: string) {
  const features = JSON.parse(json);
  const elements = features.flatMap((feature) => feature.elements);
  const isProblem = ({ id, name }) => id.startsWith('fredastaire;') && name !== 'A hook of the whole run';
  const rankOf = ({ steps }) =>
    Math.max(...steps.map(({ result }) => STATUSES.indexOf(result.status.toUpperCase())));
  const ranks = elements.filter((element) => !isProblem(element)).map(rankOf);
  const count = (fits: (rank: number) => boolean) => ranks.filter(fits).length;
  const counts = {
    passed: count((rank) => rank === 1),
    failed: count((rank) => rank > 2),
    skipped: count((rank) => rank === 2),
  };
  return { features, counts, success: elements.every((element) => rankOf(element) <= 2) };
}

let validate;

export function readMessages(ndjson: string) {
  validate ??= new Ajv({ strict: false }).compile(require('@cucumber/messages/schema'));
  const envelopes = ndjson
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  for (const envelope of envelopes) {
    expect(validate(envelope), JSON.stringify(validate.errors)).to.equal(true);
  }
  checkIds(envelopes);

  const all = (type: string) => envelopes.flatMap((envelope) => envelope[type] ?? []);
  const cases = all('testCase').map((testCase) => {
    const pickle = all('pickle').find(({ id }) => id === testCase.pickleId);
    const starts = all('testCaseStarted').filter(({ testCaseId }) => testCaseId === testCase.id);
    const attempts = starts.map(({ id }) => {
      const steps = all('testStepFinished').filter(({ testCaseStartedId }) => testCaseStartedId === id);
      expect(steps.map(({ testStepId }) => testStepId)).to.deep.equal(
        testCase.testSteps.map((step) => step.id),
      );
      return steps.map(({ testStepResult }) => testStepResult);
    });
    const status = STATUSES[Math.max(0, ...attempts.at(-1).map((result) => STATUSES.indexOf(result.status)))];
    return { name: pickle.name, pickle, attempts, status };
  });
  const count = (...statuses: string[]) => cases.filter(({ status }) => statuses.includes(status)).length;
  const failedHooks = all('testRunHookFinished').filter(({ result }) => result.status === 'FAILED').length;
  const counts = {
    passed: count('PASSED'),
    failed: count(...STATUSES.slice(3)) + failedHooks,
    skipped: count('SKIPPED'),
  };
  return { envelopes, all, cases, counts, success: envelopes.at(-1).testRunFinished.success };
}

/** Each id is given once, and before anything refers to it. */
function checkIds(envelopes: object[]) {
  const ids = new Set();
  for (const envelope of envelopes) {
    JSON.stringify(envelope, (key, value) => {
      if (key === 'id') {
        expect(ids.has(value), `the id ${value} is given twice`).to.equal(false);
        ids.add(value);
      } else if (/Ids?$/.test(key)) {
        for (const id of [value].flat()) expect(ids.has(id), `${key} ${id} is unknown`).to.equal(true);
      }
      return value;
    });
  }
}

export async function throughCucumberHtml(envelopes: object[]) {
  const { CucumberHtmlStream } = require('@cucumber/html-formatter');
  const { Readable } = require('node:stream');
  return require('node:stream/consumers').text(Readable.from(envelopes).pipe(new CucumberHtmlStream()));
}
