import { extname } from 'node:path';
import { codedError, messageOf } from '../../steps/errors';
import { gherkin } from '../../steps/libraries';
import { fs, isDiskMocked } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { replaceFile } from '../files/replace-file';
import type { RunRecord } from '../record/types';
import { toCucumberJson } from './cucumber-json';
import { readPageCode, toHtml } from './html';
import { toJUnit } from './junit';
import { SUMMARY_MARK, toMarkdown } from './markdown';
import { toMessages } from './messages/envelopes';

/** A report that is asked for. Making one loads all that its format needs, so writing it loads nothing. */
export class ReportFile {
  private readonly format: (record: RunRecord) => string;

  /** `path` is absolute. */
  constructor(readonly path: string) {
    this.format = formatOf(path);
  }

  get name(): string {
    return showPath(this.path);
  }

  /** Writes it whole. If it cannot, it removes the earlier report, which must not be taken for this one. */
  write(record: RunRecord): void {
    try {
      this.replace(record);
    } catch (error) {
      if (this.remove()) throw error;
      throw codedError('INVALID_REPORT', `${messageOf(error)} ${noteOnOldReport(this)}`);
    }
  }

  /** Writes it whole, or leaves the file as it is. */
  replace(record: RunRecord): void {
    try {
      if (isDiskMocked()) throw new Error('a test has left the disk mocked');
      replaceFile(this.path, this.format(record));
    } catch (error) {
      throw codedError('INVALID_REPORT', `Cannot write the report ${this.name}: ${reasonOf(error)}.`);
    }
  }

  /** Returns whether no report is left. */
  remove(): boolean {
    return removeFile(this.path);
  }
}

/** The reports at these absolute paths, and an error for each path that can hold none. */
export function openReports(paths: string[]): { files: ReportFile[]; errors: unknown[] } {
  const files: ReportFile[] = [];
  const errors: unknown[] = [];
  for (const path of new Set(paths)) {
    try {
      files.push(new ReportFile(path));
    } catch (error) {
      errors.push(error);
    }
  }
  return { files, errors };
}

export function noteOnOldReport({ name }: ReportFile): string {
  return `${name} is out of date, and cannot be removed. Do not use it.`;
}

/** In a folder that is read-only, a file may still be emptied. Returns whether it is gone or empty. */
function removeFile(path: string): boolean {
  return [() => fs.rmSync(path), () => fs.writeFileSync(path, '')].some((remove) => {
    try {
      if (fs.existsSync(path) && fs.statSync(path).isFile()) remove();
      return true;
    } catch {
      return false;
    }
  });
}

function formatOf(path: string): (record: RunRecord) => string {
  switch (extname(path).toLowerCase()) {
    case '.html': {
      const code = readPageCode();
      return (record) => toHtml(record, path, code);
    }
    case '.md':
      refuseOtherMarkdown(path);
      return toMarkdown;
    case '.xml':
      return toJUnit;
    case '.ndjson': {
      const { compile } = gherkin();
      return (record) => toMessages(record, compile);
    }
    case '.json': {
      refuseOtherJson(path);
      const { compile } = gherkin();
      return (record) => toCucumberJson(record, compile);
    }
    default:
      throw codedError(
        'INVALID_REPORT',
        `The name of the report ${showPath(path)} tells no format. End it in .html, .md (a summary), .xml (JUnit), .json (Cucumber JSON) or .ndjson (Cucumber Messages).`,
      );
  }
}

/** A report is an array, so this keeps a mistaken `--report package.json` from destroying that file. */
function refuseOtherJson(path: string): void {
  if (/^\s*\{/.test(startOf(path))) refuseToReplace(path, 'a Cucumber JSON report');
}

/** Keeps a mistaken `--report README.md` from destroying that file. */
function refuseOtherMarkdown(path: string): void {
  if (/\.feature\.md$/i.test(path)) {
    throw codedError(
      'INVALID_REPORT',
      `The report ${showPath(path)} has the name of a feature. Choose another name.`,
    );
  }
  const start = startOf(path);
  if (start && !start.startsWith(SUMMARY_MARK)) refuseToReplace(path, 'the summary of a run');
}

/** Empty if there is no such file. */
function startOf(path: string): string {
  if (!fs.existsSync(path) || !fs.statSync(path).isFile()) return '';
  return fs.readFileSync(path).toString('utf8', 0, 1000);
}

function refuseToReplace(path: string, report: string): never {
  throw codedError(
    'INVALID_REPORT',
    `The report would replace ${showPath(path)}, which is not ${report}. Choose another name, or delete that file.`,
  );
}

const REASONS: Record<string, string> = {
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is a file',
  EEXIST: 'a part of its path is a file',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

function reasonOf(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}
