// The part of a command that comes before any file loads: it notes what the run owes, and makes its request.
import { existsSync } from 'node:fs';
import { wallTime } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { showPath } from '../../steps/site';
import { settings } from '../settings/settings';
import { forgetRun, owe, oweEverything, spellOut, type Owed, type RunFilter } from './owed';
import { owedFile, readOwed, writeOwed, type Debtor } from './owed-file';
import type { NamedFile, Request } from './request';

export interface Wish {
  debtor: Debtor;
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
  /** Under `--failed` with nothing named: whether to load an owed file that is not among `files`. Default: no. */
  mayLoad?: (file: string) => boolean;
}

/** A command that starts itself again, for a flag of Node's, goes on with the same run. */
const RUN_VARIABLE = 'FREDASTAIRE_RUN';

export interface OpenedRequest {
  request: Request;
  /** The owed files that must be loaded beside those of the wish. */
  moreFiles: string[];
  /** To print: why `--failed` runs more than the last failures. */
  note: string | undefined;
}

export function openRequest(wish: Wish): OpenedRequest {
  const { named, failed } = wish;
  // A worker only has to load the same files as the main process, which tells it what to run.
  const isWorker = workerNumber() !== undefined;
  const changesNothing = wish.changesNothing === true || isWorker;
  const file = owedFile(wish.debtor);
  const run = process.env[RUN_VARIABLE] ?? `${wallTime()}-${process.pid}-${Math.random()}`;
  delete process.env[RUN_VARIABLE];
  const stored = readOwed(file);
  const gone = Object.keys(stored.files).filter((each) => !existsSync(each));
  const known = withoutFiles(forgetRun(stored, run, wish.files), gone);

  const wanted = new Set(wish.files);
  const canAdd = (each: string): boolean => !wanted.has(each) && (wish.mayLoad?.(each) ?? false);
  const moreFiles = failed && named.length === 0 ? Object.keys(known.files).filter(canAdd) : [];
  const files = [...wish.files, ...moreFiles];
  const earlier = spellOut(gone.length > 0 ? oweEverything(known) : known, files, named.length === 0);
  const isAnyOwed = files.some((each) => each in earlier.files);
  const filter = { run, tags: settings().tags?.value, grep: wish.grep };
  const isKept = changesNothing || keep(file, failed && isAnyOwed ? earlier : owe(earlier, files, filter));

  let reason = isAnyOwed ? undefined : 'No failure is on record';
  if (gone[0]) reason = `${showPath(gone[0])} failed last time and is gone`;
  if (!isKept) reason = `${showPath(file)} cannot be written, and may be out of date`;
  const note = reason && `${reason}, so ${named.length > 0 ? 'all that you named' : 'everything'} runs.`;

  const hasEarlierDebt = Object.keys(earlier.files).length > 0;
  const request: Request = {
    named,
    owed: failed && isAnyOwed && isKept && !isWorker ? earlier : undefined,
    isRerun: failed,
    needsTests: !wish.mayBeEmpty && !settings().shard,
    ledger: changesNothing ? undefined : { file, run, hasEarlierDebt },
  };
  return { request, moreFiles, note: failed ? note : undefined };
}

/** The variables for a process that takes a run over. */
export function variablesToResume({ ledger }: Request): Record<string, string> {
  return ledger ? { [RUN_VARIABLE]: ledger.run } : {};
}

/** For a run that fails before it knows its files. */
export function oweUnknownFiles(debtor: Debtor): void {
  const file = owedFile(debtor);
  keep(file, oweEverything(readOwed(file)));
}

function withoutFiles(owed: Owed, files: string[]): Owed {
  const left = { ...owed.files };
  for (const file of files) delete left[file];
  return { ...owed, files: left };
}

/** A folder that is read-only must not fail the run. */
function keep(file: string, owed: Owed): boolean {
  try {
    writeOwed(file, owed);
    return true;
  } catch {
    return false;
  }
}
