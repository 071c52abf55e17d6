// An entry of its own, which the interface loads only when a report is asked for.
import { resolve } from 'node:path';
import { codedError, messageOf } from '../../steps/errors';
import { checkedOutCommit, ciOf } from '../record/ci';
import { skipDryPasses } from '../record/dry-run';
import { limitInside } from '../record/attachments';
import { blankRecord, recordRuns } from '../record/run-record';
import type { RunRecord } from '../record/types';
import { settings, type Setting } from '../settings/settings';
import { openReports, type ReportFile } from './report-file';

export { readTimings } from './timings';

/** Has each run of a root suite written to the files of the setting. Throws if one of them cannot be written. */
export function installReports(root: Mocha.Suite, setting: Setting<string[]>, isWorker: boolean): void {
  if (isWorker) return recordRuns(root, undefined);
  const { files, errors } = filesOf(setting);
  if (errors.length > 0) throw errors[0];
  // Now, since tests may change the variables.
  const ci = ciOf(process.env, settings().shard && checkedOutCommit);
  recordRuns(root, (record) =>
    writeAll(files, { ...record, runs: record.runs.map((run) => ({ ...run, ci })) }),
  );
}

/** Replaces an earlier run's reports by those of one that has only begun. The timings are input, and stay. */
export function blankReports(setting: Setting<string[]>, timings: Setting<string> | undefined): void {
  const kept = timings && resolve(timings.folder, timings.value);
  writeAll(
    filesOf(setting).files.filter(({ path }) => path !== kept),
    blankRecord(),
  );
}

function filesOf({ value, folder }: Setting<string[]>): ReturnType<typeof openReports> {
  return openReports(value.map((path) => resolve(folder, path)));
}

/** One that cannot be written fails the run, which the others must then say. */
function writeAll(files: ReportFile[], record: RunRecord): void {
  skipDryPasses(record);
  limitInside(record.root);
  for (const file of files) {
    try {
      file.write(record);
    } catch (error) {
      const problem = messageOf(error);
      const runs = record.runs.map((run) => ({ ...run, failed: true, problems: [...run.problems, problem] }));
      try {
        writeAll(
          files.filter((other) => other !== file),
          { ...record, runs },
        );
      } catch (next) {
        throw codedError('INVALID_REPORT', `${problem}\n${messageOf(next)}`);
      }
      throw error;
    }
  }
}
