// The part of a command that comes before any file loads: it puts the run's files on the rerun list, and makes its request.
import { existsSync } from 'node:fs';
import { wallTime } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { showPath } from '../../steps/site';
import { settings } from '../settings/settings';
import { forgetRun, withFiles, withEverything, spellOut, type RerunList, type RunFilter } from './rerun-list';
import { rerunFile, readRerunList, writeRerunList, type RerunKey } from './rerun-file';
import type { NamedFile, Request } from './request';

/** What a command line asks for. */
export interface Asked {
  rerunKey: RerunKey;
  /** The real paths of the files whose tests are asked for. */
  files: string[];
  /** Those among them that the user named. With none, `files` are all the project's. */
  named: NamedFile[];
  failed: boolean;
  grep?: RunFilter['grep'];
  /** Whether it may select no test. A shard always may. */
  mayBeEmpty?: boolean;
  /** For a dry run or a list. */
  changesNothing?: boolean;
  /** Under `--failed` with nothing named: whether to load a listed file that is not among `files`. Default: no. */
  mayLoad?: (file: string) => boolean;
}

/** A command that starts itself again, for a flag of Node's, goes on with the same run. */
const RUN_VARIABLE = 'FREDASTAIRE_RUN';

export interface OpenedRequest {
  request: Request;
  /** The listed files that must be loaded beside those that were asked for. */
  moreFiles: string[];
  /** To print: why `--failed` runs more than the last failures. */
  note: string | undefined;
}

export function openRequest(asked: Asked): OpenedRequest {
  const { named, failed } = asked;
  // A worker only has to load the same files as the main process, which tells it what to run.
  const isWorker = workerNumber() !== undefined;
  const changesNothing = asked.changesNothing === true || isWorker;
  const file = rerunFile(asked.rerunKey);
  const run = process.env[RUN_VARIABLE] ?? `${wallTime()}-${process.pid}-${Math.random()}`;
  delete process.env[RUN_VARIABLE];
  const stored = readRerunList(file);
  const gone = Object.keys(stored.files).filter((each) => !existsSync(each));
  const known = withoutFiles(forgetRun(stored, run, asked.files), gone);

  const wanted = new Set(asked.files);
  const canAdd = (each: string): boolean => !wanted.has(each) && (asked.mayLoad?.(each) ?? false);
  const moreFiles = failed && named.length === 0 ? Object.keys(known.files).filter(canAdd) : [];
  const files = [...asked.files, ...moreFiles];
  const earlier = spellOut(gone.length > 0 ? withEverything(known) : known, files, named.length === 0);
  const isAnyListed = files.some((each) => each in earlier.files);
  const filter = { run, tags: settings().tags?.value, grep: asked.grep };
  const isKept =
    changesNothing || keep(file, failed && isAnyListed ? earlier : withFiles(earlier, files, filter));

  let reason = isAnyListed ? undefined : 'No failure is on record';
  if (gone[0]) reason = `${showPath(gone[0])} failed last time and is gone`;
  if (!isKept) reason = `${showPath(file)} cannot be written, and may be out of date`;
  const note = reason && `${reason}, so ${named.length > 0 ? 'all that you named' : 'everything'} runs.`;

  const hasEarlierFailures = Object.keys(earlier.files).length > 0;
  const request: Request = {
    named,
    rerunList: failed && isAnyListed && isKept && !isWorker ? earlier : undefined,
    isRerun: failed,
    needsTests: !asked.mayBeEmpty && !settings().shard,
    rerunEntry: changesNothing ? undefined : { file, run, hasEarlierFailures },
  };
  return { request, moreFiles, note: failed ? note : undefined };
}

/** The variables for a process that takes a run over. */
export function variablesToResume({ rerunEntry }: Request): Record<string, string> {
  return rerunEntry ? { [RUN_VARIABLE]: rerunEntry.run } : {};
}

/** For a run that fails before it knows its files. */
export function listUnknownFiles(rerunKey: RerunKey): void {
  const file = rerunFile(rerunKey);
  keep(file, withEverything(readRerunList(file)));
}

function withoutFiles(rerunList: RerunList, files: string[]): RerunList {
  const left = { ...rerunList.files };
  for (const file of files) delete left[file];
  return { ...rerunList, files: left };
}

/** A folder that is read-only must not fail the run. */
function keep(file: string, rerunList: RerunList): boolean {
  try {
    writeRerunList(file, rerunList);
    return true;
  } catch {
    return false;
  }
}
