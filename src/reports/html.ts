import { dirname, join, relative, resolve, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { fs } from '../../steps/platform';
import type { RunRecord } from '../record/types';
import { verdictOf } from '../record/verdict';
import { allAttachments } from '../record/walk';
import { escape, plainPage } from './plain-page';
import { verdictText } from './words';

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
