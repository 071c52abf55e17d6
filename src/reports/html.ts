import { dirname, join, relative, resolve, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { fs } from '../../steps/platform';
import { shorten } from '../../steps/show';
import { DRY_RUN_NOTICE, isDryRun } from '../record/dry-run';
import { plainText } from '../record/text';
import type { RunRecord } from '../record/types';
import { culpritIn, isFlaky, verdictOf, type Verdict } from '../record/verdict';
import { allAttachments, allTests, titlePath, type PlacedTest } from '../record/walk';
import { errorText, gistOf, placeText, stepText, summaryText, verdictText } from './words';

/** The page's code, as tools/build/page.ts leaves it. The policy lets that script and style run, and nothing else. */
export interface PageCode {
  script: string;
  style: string;
  policy: string;
}

/** Where a page holds its record: gzipped JSON, in base64. No later release may change this opening. */
export const RECORD_OPENING = '<script id="fredastaire-record" type="application/gzip" data-version="';

export function readPageCode(): PageCode {
  const file = join(dirname(require.resolve('fredastaire/package.json')), 'dist', 'page.json');
  return JSON.parse(fs.readFileSync(file, 'utf8')) as PageCode;
}

export function toHtml(record: RunRecord, file: string, { script, style, policy }: PageCode): string {
  const verdict = verdictOf(record);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${verdict.passed ? verdictText(record, verdict) : 'Failed'}: ${escape(record.title)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<div id="page">
${plainPage(record, verdict)}
</div>
${RECORD_OPENING}${record.version}">${pack(record, dirname(resolve(file)))}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** With paths that start at the page, the page and its linked files can be moved together. */
function pack(record: RunRecord, folder: string): string {
  const attachments = allAttachments(record.root);
  const paths = attachments.map(({ path }) => path);
  for (const each of attachments) each.path &&= relative(folder, each.path).replaceAll(sep, '/');
  const json = JSON.stringify(record);
  attachments.forEach((each, at) => (each.path = paths[at]));
  return gzipSync(json, { level: 3 }).toString('base64');
}

// What the page shows where its script and its style may not run, as under Jenkins's default policy.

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

function escape(text: string): string {
  return plainText(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
