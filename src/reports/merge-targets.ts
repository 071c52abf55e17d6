// The files that `merge` writes. An old report must not outlast a merge that fails, and an input must.
import { realpathSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { fs } from '../../steps/platform';
import { misfitsIn } from '../record/gaps';
import { blankRecord } from '../record/run-record';
import type { RunRecord } from '../record/types';
import { noteOnOldReport, openReports, type ReportFile } from './report-file';

export class MergeTargets {
  private readonly files: ReportFile[];
  /** An error for each name that cannot be a report. */
  private readonly errors: unknown[];
  /** The targets that are also inputs of the merge. */
  private readonly inputs: ReportFile[];
  /** The targets that are no inputs, and that held an old report or have been written by this merge. */
  private readonly used = new Set<ReportFile>();

  constructor(
    private readonly names: string[],
    inputs: string[],
  ) {
    ({ files: this.files, errors: this.errors } = openReports(names.map((name) => resolve(name))));
    this.inputs = this.among(inputs);
    for (const file of this.others) if (fs.existsSync(file.path)) this.used.add(file);
  }

  get hasJUnit(): boolean {
    return this.files.some(({ path }) => extname(path).toLowerCase() === '.xml');
  }

  /** Removes the old reports, since a merge that is killed can no longer do so. Throws if a name is not valid. */
  clear(): void {
    for (const file of this.others) file.remove();
    if (this.errors.length > 0) throw this.errors[0];
  }

  /**
   * Writes the reports. If the runs do not belong together, no run's own page is overwritten, since a merge cannot be
   * undone.
   *
   * @param pagesOfRuns the inputs that no merge has written
   */
  write(record: RunRecord, pagesOfRuns: string[]): { written: string[]; notes: string[] } {
    for (const file of this.others) {
      file.write(record);
      this.used.add(file);
    }
    // Inputs are overwritten last, so that they survive if another write fails.
    const spared = misfitsIn(record.runs).length > 0 ? this.among(pagesOfRuns) : [];
    for (const file of this.inputs) if (!spared.includes(file)) file.replace(record);
    const written = this.names.filter((name) => !spared.some(({ path }) => path === resolve(name)));
    return { written, notes: spared.map(noteOnInput) };
  }

  /** Writes the failure of the merge into the reports. Returns lines to print. */
  fail(reason: string): string[] {
    const notes = this.inputs.map(noteOnInput);
    for (const file of this.used) {
      try {
        const blank = blankRecord();
        file.write({
          ...blank,
          runs: blank.runs.map((run) => ({ ...run, incomplete: `The merge failed: ${reason}` })),
        });
      } catch {
        if (!file.remove()) notes.push(noteOnOldReport(file));
      }
    }
    return notes.filter((note) => !reason.includes(note));
  }

  private get others(): ReportFile[] {
    return this.files.filter((file) => !this.inputs.includes(file));
  }

  /** The targets that are one of these files, under whatever name or link. */
  private among(paths: string[]): ReportFile[] {
    const identities = new Set(paths.map(identityOf));
    return this.files.filter(({ path }) => identities.has(identityOf(path)));
  }
}

function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

function noteOnInput({ name }: ReportFile): string {
  return `${name} is also an input, so it is left as it was. It does not show this merge.`;
}
