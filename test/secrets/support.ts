import fs from 'node:fs';
import path from 'node:path';
import { readHtml } from '../../src/reports/read-html';
import type { Project } from '../support/project';

export const MODES = [[], ['--workers', '2'], ['--parallel', '--jobs', '2']];
export const REPORTS = ['html', 'xml', 'json', 'ndjson'].flatMap((ending) => ['--report', `out/r.${ending}`]);

/** The name and the content of each file in the folders of reports and attachments, and all that those hold encoded. */
export function writtenBy(project: Project): Record<string, string> {
  const texts: Record<string, string> = {};
  for (const folder of ['out', 'test-results'].filter((name) => project.has(name))) {
    for (const name of fs.readdirSync(path.join(project.dir, folder))) {
      const file = `${folder}/${name}`;
      const isPage = name === 'r.html';
      const record = isPage ? JSON.stringify(readHtml(path.join(project.dir, file))) : '';
      const text = (isPage ? project.read(file).replace(/<script[^]*/, '') : project.read(file)) + record;
      texts[file] = [file, text, ...decodedFrom(text)].join('\n');
    }
  }
  return texts;
}

function decodedFrom(text: string): string[] {
  return [
    text.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code))),
    ...(text.match(/[A-Za-z\d+/]{12,}/g) ?? []).map((run) => Buffer.from(run, 'base64').toString()),
  ];
}
