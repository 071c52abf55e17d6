// A summary for $GITHUB_STEP_SUMMARY. All of a user's text stands in code, the one place where GitHub makes no links,
// mentions or emoji. There are no tables, since a `|` ends a cell even in code.
import { cutText } from '../../steps/failures/limits';
import { shorten } from '../../steps/show';
import { DRY_RUN_NOTICE, isDryRun } from '../record/dry-run';
import { plainText } from '../record/text';
import type { ErrorRecord, RunRecord, SuiteRecord } from '../record/types';
import { failedChainIn, isFlaky, spanOf, verdictOf } from '../record/verdict';
import { allTests, titlePath, type PlacedTest } from '../record/walk';
import { diffText } from './diff';
import { gistOf, placeText, stepText, summaryText, timeText, verdictText } from './words';

/** The first line, by which a summary is told from any other Markdown. */
export const SUMMARY_MARK = '<!-- fredastaire summary -->';

/** GitHub refuses a larger summary. */
const MAX_BYTES = 1024 * 1024;
/** What a section may count on, however long the ones before it are. */
const RESERVED_BYTES = 64 * 1024;
/** Enough for a section's heading, and for its line on what is left out. */
const FRAME_BYTES = 200;
const LONGEST_LINE = 500;
const LONGEST_BLOCK = 20_000;

interface Section {
  heading: string;
  /** What one entry is. */
  noun: string;
  /** Each ends with a line break. */
  entries: string[];
}

export function toMarkdown(record: RunRecord): string {
  const verdict = verdictOf(record);
  const tests = allTests(record.root);
  const projects = record.root.suites.filter(({ isProject }) => isProject);
  const failed = tests.filter(({ test }) => test.status === 'failed');
  const flaky = tests.filter(({ test }) => isFlaky(test));
  const sections: Section[] = [
    { heading: 'Projects', noun: 'project', entries: projects.map((each) => projectEntry(record, each)) },
    { heading: 'Problems', noun: 'problem', entries: verdict.problems.map((each) => `${block(each)}\n`) },
    { heading: 'Failures', noun: 'failure', entries: failed.map(failureEntry) },
    { heading: 'Flaky tests', noun: 'flaky test', entries: flaky.map(flakyEntry) },
  ].filter(({ entries }) => entries.length > 0);

  const time = isDryRun(record) ? DRY_RUN_NOTICE : `It took ${timeText(spanOf(record).duration)}.`;
  const heading = `## ${verdictText(record, verdict)}: ${code(record.title)}`;
  let text = `${SUMMARY_MARK}\n\n${heading}\n\n${summaryText(verdict)} ${time}\n\n`;
  sections.forEach((section, at) => {
    const reserved = sections.slice(at + 1).reduce((sum, later) => sum + reserveOf(later), 0);
    text += sectionText(section, MAX_BYTES - Buffer.byteLength(text) - reserved);
  });
  return text;
}

function reserveOf({ entries }: Section): number {
  const bytes = entries.reduce((sum, entry) => sum + Buffer.byteLength(entry), FRAME_BYTES);
  return Math.min(bytes, RESERVED_BYTES);
}

/** As many whole entries as fit in `room` bytes. */
function sectionText({ heading, noun, entries }: Section, room: number): string {
  let left = room - FRAME_BYTES;
  const kept = entries.filter((entry) => {
    const bytes = Buffer.byteLength(entry);
    if (bytes > left) return false;
    left -= bytes;
    return true;
  });
  const cut = entries.length - kept.length;
  const note = `${cut} more ${cut === 1 ? `${noun} is` : `${noun}s are`} left out, to stay within 1 MiB.`;
  const parts = [`### ${heading}`, kept.join('').trimEnd(), cut > 0 ? note : ''];
  return `${parts.filter(Boolean).join('\n\n')}\n\n`;
}

function projectEntry(record: RunRecord, project: SuiteRecord): string {
  return `- ${code(project.title)}: ${summaryText(verdictOf({ ...record, root: project, merged: false }))}\n`;
}

function failureEntry(placed: PlacedTest): string {
  const { test } = placed;
  const { steps = [], errors = [] } = test.attempts.at(-1) ?? {};
  const chain = failedChainIn(steps).filter(({ kind }) => kind === 'step');
  const thrownAt = errors[0]?.source?.place;
  const place = chain[0]?.place ?? (thrownAt?.file === test.file ? thrownAt : test.place);
  const where = place ? placeText({ file: place.file, line: place.line }) : test.file;
  const facts = [
    where && `At ${code(where)}`,
    test.example && `Example: ${code(test.example)}`,
    chain.length > 0 && `Step: ${code(chain.map(stepText).join(' › '))}`,
    test.repeats && `It failed ${test.repeats.failed} of ${test.repeats.count} repeats.`,
  ].flatMap((fact) => (fact ? `- ${fact}` : []));
  const parts = [
    `#### ${code(titlePath(placed))}`,
    facts.join('\n'),
    ...errors.flatMap((each) => errorBlocks(each)),
  ];
  return `${parts
    .filter(Boolean)
    .map((part) => part.trimEnd())
    .join('\n\n')}\n\n`;
}

function errorBlocks({ name, message, diff, causes = [] }: ErrorRecord, prefix = ''): string[] {
  const blocks = [block(`${prefix}${name}: ${message}`)];
  if (diff) blocks.push(block(diffText(diff), 'diff'));
  return [...blocks, ...causes.flatMap((cause) => errorBlocks(cause, 'Caused by '))];
}

function flakyEntry(placed: PlacedTest): string {
  const { test } = placed;
  const where = test.place ? placeText(test.place) : test.file;
  const attempt = `passed on attempt ${test.attempts.length}`;
  return `- ${code(titlePath(placed))} at ${code(where)} ${attempt}, after ${code(gistOf(test))}\n`;
}

/** Text on one line. Markdown drops one space at each end, and those keep a backtick of the text from the marks. */
function code(text: string): string {
  const line =
    breakRuns(plainText(shorten(text, LONGEST_LINE)))
      .replace(/[\r\n\u2028\u2029]+/g, ' ')
      .trim() || ' ';
  const marks = marksFor(line, 1);
  const gap = line.includes('`') ? ' ' : '';
  return marks + gap + line + gap + marks;
}

function block(text: string, language = 'text'): string {
  const body = breakRuns(plainText(cutText(text, LONGEST_BLOCK)))
    .replace(/\r\n?/g, '\n')
    .trimEnd();
  const fence = marksFor(body, 3);
  return `${fence}${language}\n${body}\n${fence}\n`;
}

/** GitHub's parser counts only so many backticks: 80 around code in a line, and 255 in a fence. */
function breakRuns(text: string): string {
  return text.replace(/`{60}(?=`)/g, '$& ');
}

/** More backticks than the text has in a row. */
function marksFor(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}
