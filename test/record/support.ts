import path from 'node:path';
import { expect } from 'chai';
import type { RunRecord, StepRecord, SuiteRecord } from '../../src/record/types';
import { verdictOf } from '../../src/record/verdict';
import { readHtml } from '../../src/reports/read-html';
import { readCucumberJson, readJUnit, readMessages } from '../reports/formats';
import type { Project } from '../support/project';

export const ALL_FORMATS = { FREDASTAIRE_REPORT: 'out/r.html,out/r.xml,out/r.ndjson,out/r.json' };

/** Reads the reports, and holds them against each other and the exit code. */
export async function readReports(project: Project, code: number | null) {
  const record = readHtml(path.join(project.dir, 'out/r.html'));
  const verdict = verdictOf(record);
  const { passed, failed, skipped, notRun } = verdict.counts;
  const junit = await readJUnit(project.read('out/r.xml'));
  const messages = readMessages(project.read('out/r.ndjson'));
  const json = readCucumberJson(project.read('out/r.json'));
  for (const { counts } of [junit, messages, json]) {
    expect(counts).to.deep.equal({ passed, failed, skipped: skipped + notRun });
  }
  expect([verdict.passed, junit.success, messages.success, json.success]).to.deep.equal(
    Array(4).fill(code === 0),
  );
  return { record, junit, messages, json, ...verdict };
}

export async function report(project: Project, args: string[] = [], env = {}) {
  const result = await project.mocha(args, { env: { ...ALL_FORMATS, ...env } });
  if (!project.has('out/r.html')) throw new Error(`No report was written:\n${result.out}`);
  return { ...result, ...(await readReports(project, result.code)) };
}

/** A record as indented lines, without its times. */
export function outline({ root }: RunRecord): string[] {
  const indent = (lines: string[]) => lines.map((line) => `  ${line}`);
  const stepLines = (steps: StepRecord[] = []): string[] =>
    steps.flatMap(({ keyword = '', text, status, data, attachments = [], steps: inner }) => [
      [
        keyword + text,
        data,
        ...attachments.map(({ name }) => `+${name}`),
        status !== 'passed' && `(${status})`,
      ]
        .filter(Boolean)
        .join(' '),
      ...indent(stepLines(inner)),
    ]);
  const suiteLines = (suite: SuiteRecord): string[] => [
    ...stepLines(suite.before),
    ...suite.tests.flatMap((test) => [
      `[${test.knownFailure ? 'known' : test.status}] ${test.title}`,
      ...indent(
        test.attempts.flatMap(({ steps, errors }) => [
          ...stepLines(steps.filter((step) => step.kind !== 'body' || step.steps || step.attachments)),
          ...errors.map(({ message }) => `! ${message.split(/\n|\. /)[0]}`),
        ]),
      ),
    ]),
    ...suite.suites.flatMap((child) => [`# ${child.title}`, ...indent(suiteLines(child))]),
    ...stepLines(suite.after),
  ];
  return suiteLines(root);
}

export function linesOf(text: string) {
  const lines = text.split('\n').slice(1);
  const margin = lines[0].search(/\S/);
  return lines.map((line) => line.slice(margin));
}
