import { kindOf, messageOf } from '../../steps/errors';
import { mergeRecords } from '../record/merge';
import type { RunRecord } from '../record/types';
import { verdictOf } from '../record/verdict';
import { MergedAttachments } from '../reports/merged-attachments';
import { MergeTargets } from '../reports/merge-targets';
import { readHtml } from '../reports/read-html';
import { summaryText } from '../reports/words';
import { settings } from '../settings/settings';

const USAGE =
  'merge needs HTML reports and a file to write: fredastaire merge a.html b.html --report all.html';

/** Joins the HTML reports of shards and reruns into `reports`, and gives the exit code. */
export function merge(files: string[], reports: string[], projects?: string[]): number {
  const targets = new MergeTargets(reports, files);
  if (files.length === 0 || reports.length === 0) {
    console.error(USAGE);
    say(targets.fail('It was given no report.'));
    return 2;
  }
  try {
    targets.clear();
    return join(files, targets, projects);
  } catch (error) {
    const notes = targets.fail(messageOf(error));
    if (!kindOf(error) && !(error as NodeJS.ErrnoException).syscall) throw error;
    say([`Error: ${messageOf(error)}`, ...notes]);
    return 1;
  }
}

function join(files: string[], targets: MergeTargets, projects: string[] | undefined): number {
  const attachments = new MergedAttachments(targets.hasJUnit);
  const records = files.map((file) => {
    const record = readHtml(file);
    // Before the next page is read, so that the attachments of all pages are never in memory together.
    attachments.add(record.root);
    return record;
  });
  const pagesOfRuns = files.filter((_file, at) => !records[at]?.merged);
  const record = mergeRecords(records);
  record.expectedProjects = projects?.flatMap((names) => names.split(','));
  forbidFlakyTests(record);
  const { written, notes } = targets.write(record, pagesOfRuns);

  const verdict = verdictOf(record);
  console.log(`${summaryText(verdict)}${written.length > 0 ? ` Wrote ${written.join(', ')}.` : ''}`);
  say([...attachments.notes(), ...verdict.problems, ...notes]);
  return verdict.passed ? 0 : 1;
}

function say(lines: string[]): void {
  for (const line of lines) console.error(line);
}

/** A test that passed in a rerun is flaky, which neither run could tell by itself. */
function forbidFlakyTests(record: RunRecord): void {
  const { forbidFlaky } = settings();
  const last = record.runs.at(-1);
  if (!forbidFlaky?.value || !last || verdictOf(record).flaky === 0) return;
  const problem = `A test passed only on a retry, and ${forbidFlaky.source} forbids that.`;
  if (!last.problems.includes(problem)) last.problems.push(problem);
}
