// What the page shows where its script and its style may not run, as under Jenkins's default policy.
import { shorten } from '../../steps/show';
import { DRY_RUN_NOTICE, isDryRun } from '../record/dry-run';
import { plainText } from '../record/text';
import type { RunRecord } from '../record/types';
import { culpritIn, isFlaky, type Verdict } from '../record/verdict';
import { allTests, titlePath, type PlacedTest } from '../record/walk';
import { errorText, gistOf, placeText, stepText, summaryText, verdictText } from './words';

/** Later failures get one line of their error, which keeps the page small when thousands fail. */
const IN_FULL = 100;
const MAX_ERROR = 2000;

export function plainPage(record: RunRecord, verdict: Verdict): string {
  const tests = allTests(record.root);
  const failed = tests.filter(({ test }) => test.status === 'failed');
  const flaky = tests.filter(({ test }) => isFlaky(test));
  const notices = [summaryText(verdict), ...(isDryRun(record) ? [DRY_RUN_NOTICE] : []), ...verdict.problems];
  return [
    `<h1>${escape(record.title)}: ${verdictText(record, verdict)}</h1>`,
    ...notices.map((notice) => `<p>${escape(notice)}</p>`),
    list(
      'Failures',
      failed.map((placed, at) => (at < IN_FULL ? inFull(placed) : inShort(placed))),
    ),
    list('Flaky tests', flaky.map(inShort)),
    '<hr><p>The whole report needs JavaScript. If a server blocks it, download this file and open it.</p>',
  ].join('\n');
}

function list(heading: string, items: string[]): string {
  if (items.length === 0) return '';
  return `<h2>${heading}</h2>\n<ol>\n${items.map((item) => `<li>${item}</li>\n`).join('')}</ol>`;
}

function headingOf(placed: PlacedTest): string {
  const { place, file } = placed.test;
  return `<b>${escape(titlePath(placed))}</b> (${escape(place ? placeText(place) : file)})`;
}

function inShort(placed: PlacedTest): string {
  return `${headingOf(placed)}<br><samp>${escape(gistOf(placed.test))}</samp>`;
}

function inFull(placed: PlacedTest): string {
  const { steps = [], errors = [] } = placed.test.attempts.at(-1) ?? {};
  const text = shorten(errors.map(errorText).join('\n\n'), MAX_ERROR);
  // A timeout or a `false` has no stack trace to name its step.
  const step = errors[0]?.trace ? undefined : culpritIn(steps);
  const place = step?.place ? ` (${placeText({ ...step.place, row: undefined })})` : '';
  const where = step?.kind === 'step' ? `\n\n    In step: ${stepText(step)}${place}` : '';
  return `${headingOf(placed)}<pre>${escape(text + where)}</pre>`;
}

export function escape(text: string): string {
  return plainText(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
