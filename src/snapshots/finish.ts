// At the end of a run: which snapshots were written, and which no test uses any more.
import { readdirSync, rmdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fs, printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { optionsOf } from '../mocha/host';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import { testMark } from '../run/marks';
import type { RunContext } from '../run/observers';
import { settings } from '../settings/settings';
import { FOLDER, FOLDER_ENDING, folderOf, SNAPSHOT_FILE } from './names';

/** @param used by path, whether it was written */
export function finish(
  root: Mocha.Suite,
  run: RunContext,
  used: Map<string, boolean>,
  hasFailed: boolean,
): void {
  list(
    'Wrote',
    [...used.keys()].filter((path) => used.get(path)),
    '',
  );
  const planned = plannedRunOf(root);
  if (hasFailed || !planned || !run.mocha || optionsOf(run.mocha).dryRun) return;
  const unused = settledFolders(planned)
    .flatMap(snapshotsIn)
    .filter((path) => !used.has(path));
  if (!settings().updateSnapshots?.value) {
    return list('No test uses', unused, '. To delete, pass --update-snapshots');
  }
  for (const path of unused) {
    fs.rmSync(path);
    for (const folder of [dirname(path), dirname(dirname(path))]) {
      if (namesIn(folder).length === 0) rmdirSync(folder);
    }
  }
  list('Deleted', unused, ' that no test uses');
}

/** The folders in which a green run has used all that is still needed. After a partial run there is none. */
function settledFolders({ request, reader, projects, results }: PlannedRun): string[] {
  // Only our own command knows whether files were named.
  const hasAllFiles =
    request?.named.length === 0 && !request.rerunList && !request.scenarios && !settings().shard;
  if (!reader || !hasAllFiles || projects?.chosen.length !== projects?.all.length) return [];
  const { files, tests } = reader.plan;
  const settled = new Set(files);
  for (const planned of tests) {
    if (projects?.chosen.find(({ name }) => name === planned.project)?.keeps(planned.tags) === false) {
      continue;
    }
    const test = reader.sourceOf(planned);
    const result = results.get(test);
    if (!result) return [];
    // Such a test may have stopped before a snapshot that it needs.
    if (result === 'skipped' || testMark(test)?.failing) settled.delete(planned.file);
  }
  // A file may declare its tests only on some machines.
  const declaring = new Set(tests.map(({ file }) => file));
  return [...[...settled].filter((file) => declaring.has(file)).map(folderOf), ...foldersWithoutSpec(files)];
}

function foldersWithoutSpec(files: string[]): string[] {
  return [...new Set(files.map((file) => dirname(file)))].flatMap((folder) => {
    const specs = new Set(namesIn(folder).map((name) => name.normalize().toLowerCase() + FOLDER_ENDING));
    return namesIn(join(folder, FOLDER))
      .filter((name) => name.endsWith(FOLDER_ENDING) && !specs.has(name.normalize().toLowerCase()))
      .map((name) => join(folder, FOLDER, name));
  });
}

function snapshotsIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => SNAPSHOT_FILE.test(name))
    .map((name) => join(folder, name));
}

function namesIn(folder: string): string[] {
  return fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
}

function list(before: string, paths: string[], after: string): void {
  if (paths.length === 0) return;
  const count = paths.length === 1 ? '1 snapshot' : `${paths.length} snapshots`;
  printError(
    [`${before} ${count}${after}:`, ...paths.map((path) => `  ${showPath(path)}`).sort()].join('\n'),
  );
}
