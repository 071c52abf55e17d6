import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { kindOf, messageOf } from '../../steps/errors';
import { makeFolder } from '../../steps/platform';
import { limitInside } from '../record/inside';
import { mergeRecords } from '../record/merge';
import { blankRecord } from '../record/observer';
import type { RunRecord } from '../record/types';
import { verdictOf } from '../record/verdict';
import { allAttachments } from '../record/walk';
import { readHtml } from '../reports/read-html';
import { ReportFile } from '../reports/report-file';
import { summaryText } from '../reports/words';
import { attachmentsFolder, settings } from '../settings/settings';

/** Joins the HTML reports of shards and reruns into `reports`, and gives the exit code. */
export function merge(files: string[], reports: string[]): number {
  if (files.length === 0 || reports.length === 0) {
    console.error(
      'merge needs HTML reports and a file to write: fredastaire merge a.html b.html --report all.html',
    );
    return 2;
  }
  try {
    const targets = reports.map((report) => new ReportFile(resolve(report)));
    const record = mergeRecords(readAll(files, targets));
    forbidFlakyTests(record);
    const hasJUnit = reports.some((report) => extname(report).toLowerCase() === '.xml');
    if (hasJUnit) unpackAttachments(record);
    limitInside(record.root);
    for (const target of targets) target.write(record);

    const verdict = verdictOf(record);
    console.log(`${summaryText(verdict)} Wrote ${reports.join(', ')}.`);
    for (const problem of verdict.problems) console.error(problem);
    return verdict.passed ? 0 : 1;
  } catch (error) {
    if (!kindOf(error) && !(error as NodeJS.ErrnoException).syscall) throw error;
    console.error(`Error: ${messageOf(error)}`);
    return 1;
  }
}

/** If one cannot be read, the targets say so. What an earlier merge has left there must not pass for this one's. */
function readAll(files: string[], targets: ReportFile[]): RunRecord[] {
  try {
    return files.map(readHtml);
  } catch (error) {
    const blank = blankRecord();
    const runs = blank.runs.map((run) => ({ ...run, incomplete: `The merge failed: ${messageOf(error)}` }));
    const inputs = files.map((file) => resolve(file));
    for (const target of targets) {
      if (existsSync(target.path) && !inputs.includes(target.path)) target.write({ ...blank, runs });
    }
    throw error;
  }
}

/** A test that passed in a rerun is flaky, which neither run could tell by itself. */
function forbidFlakyTests(record: RunRecord): void {
  const { forbidFlaky } = settings();
  const last = record.runs.at(-1);
  if (!forbidFlaky?.value || !last || verdictOf(record).flaky === 0) return;
  const problem = `A test passed only on a retry, and ${forbidFlaky.source} forbids that.`;
  if (!last.problems.includes(problem)) last.problems.push(problem);
}

/** JUnit can only name files, and those of a shard may have stayed on its machine. */
function unpackAttachments(record: RunRecord): void {
  for (const attachment of allAttachments(record.root)) {
    if (attachment.body === undefined) continue;
    const bytes = Buffer.from(attachment.body, attachment.encoding);
    // Two shards may have used one name.
    const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 16);
    const folder = join(attachmentsFolder(), digest);
    attachment.path = join(folder, basename(attachment.path ?? 'attachment'));
    makeFolder(folder);
    writeFileSync(attachment.path, bytes);
  }
}
