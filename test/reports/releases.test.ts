// The pages in `releases` are as two releases wrote them for the project of released.ts. Never write them again.
// Both releases had the number 0.1.0. `first` is commit 32aee82, whose tests have no ids. `second` is commit 493ca68.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import { version } from '../../package.json';
import type { RunRecord } from '../../src/record/types';
import { allAttachments, allTests } from '../../src/record/walk';
import { readHtml } from '../../src/reports/read-html';
import { ReportFile } from '../../src/reports/report-file';
import { withOwnModules } from '../cli/support';
import { readReports } from '../record/support';
import { lines, type Project } from '../support/project';
import { releasedProject } from './released';

const STORED = ['first/shard-1', 'first/shard-2', 'second/shard-1', 'second/shard-2', 'second/rerun'];
const INTO_ALL = ['html', 'xml', 'ndjson', 'json'].flatMap((ending) => ['--report', `out/r.${ending}`]);
const WROTE = 'Wrote out/r.html, out/r.xml, out/r.ndjson, out/r.json.';

describe('the pages of earlier releases', () => {
  let project: Project;

  /** Not by our own reader, which could drop what it does not know. */
  function recordIn(page: string): RunRecord {
    const [, packed] = /data-version="1">([^<]*)/.exec(project.read(`${page}.html`));
    return JSON.parse(gunzipSync(Buffer.from(packed, 'base64')).toString());
  }

  /** Without what a merge changes: a test's shard, a step's number for its definition, and the path of a file. */
  function contentOf(records: RunRecord[]): string[] {
    const parts = records.flatMap(({ root, features }) => [
      ...allTests(root).map(({ test, suites }) => [suites.map(({ title, before }) => [title, before]), test]),
      ...features.map(({ source }) => source),
    ]);
    const omit = (key: string, value: unknown) =>
      ['shard', 'definition', 'path'].includes(key) ? undefined : value;
    return parts.map((part) => JSON.stringify(part, omit)).sort();
  }

  async function merge(...pages: string[]) {
    const { code, out } = await project.cli(['merge', ...pages.map((page) => `${page}.html`), ...INTO_ALL]);
    return { said: [code, ...lines(out)], ...(await readReports(project, code)) };
  }

  before(async () => {
    project = withOwnModules(releasedProject());
    for (const page of STORED) {
      const packed = fs.readFileSync(path.join(__dirname, `releases/${page}.html.gz`));
      project.write({ [`${page}.html`]: gunzipSync(packed) });
    }
    project.write({ 'first/whole.html': fs.readFileSync(path.join(__dirname, 'released.html')) });

    const test = ['test', 'test/*', '--require', './steps.js'];
    await project.cli([...test, '--shard', '1/2', '--report', 'now/shard-1.html']);
    await project.cli([...test, '--shard', '2/2', '--report', 'now/shard-2.html']);
    await project.cli([...test, '--failed', '--report', 'now/rerun.html'], { env: { FIXED: '1' } });
    // A stored page bears the time of another clock, and a rerun must be the later one.
    const file = path.join(project.dir, 'now/rerun.html');
    const rerun = readHtml(file);
    rerun.runs[0].start = Math.max(rerun.runs[0].start, recordIn('second/rerun').runs[0].start + 1);
    new ReportFile(file).write(rerun);
  });

  const wholeRuns = [
    ['first/whole'],
    ...['first', 'second', 'now']
      .flatMap((one, _, all) => all.map((other) => [`${one}/shard-1`, `${other}/shard-2`]))
      .filter((pages) => !pages.every((page) => page.startsWith('now'))),
  ];

  for (const pages of wholeRuns) {
    it(`lose nothing in a merge of ${pages.join(' and ')}`, async () => {
      const { said, record } = await merge(...pages);
      expect(said).to.eql([1, `2 failed, 2 passed, 2 skipped. ${WROTE}`]);
      expect(contentOf([recordIn('out/r')])).to.eql(contentOf(pages.map(recordIn)));
      expect(allAttachments(record.root).map(({ body }) => JSON.parse(body).litres)).to.eql([40, 40]);
      expect(record.runs.map(({ host }) => host.fredastaire)).to.eql(
        pages.map((page) => (page.startsWith('now') ? version : '0.1.0')),
      );
    });
  }

  // The first release did not mark a rerun as one.
  const withReruns = [
    ['first/whole', 'second/rerun'],
    ['second/shard-1', 'second/shard-2', 'second/rerun'],
    ['first/shard-1', 'first/shard-2', 'now/rerun'],
    ['second/shard-1', 'second/shard-2', 'now/rerun'],
    ['first/shard-1', 'now/shard-2', 'now/rerun'],
  ];

  for (const pages of withReruns) {
    it(`take a rerun in a merge of ${pages.join(' and ')}`, async () => {
      const { said } = await merge(...pages);
      expect(said).to.eql([0, `4 passed, 1 skipped. 2 flaky tests passed on a retry. ${WROTE}`]);
    });
  }

  for (const release of ['first', 'second']) {
    it(`show that a shard is missing, for ${release}/shard-1 alone`, async () => {
      const { said } = await merge(`${release}/shard-1`);
      expect(said).to.have.members([1, `1 failed, 1 passed. ${WROTE}`, 'Shard 2/2 is missing.']);
    });
  }
});
