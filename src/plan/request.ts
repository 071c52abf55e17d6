import { shared } from '../../steps/shared';
import type { RerunList } from './rerun-list';
import type { PlanReader } from './reader';
import type { PlannedTest } from './types';

/** What a command of ours asks of the interface. Its files are real paths. */
export interface Request {
  /** If there are any, only their tests run. */
  named: NamedFile[];
  /** If set, only the scenarios on these lines run. For a row of an outline, that is the line of the row. */
  scenarios?: { file: string; line: number }[];
  /** Under `--failed`: only these tests run. */
  rerunList?: RerunList;
  /** Whether it was given `--failed`, even if nothing had failed. */
  isRerun: boolean;
  /** Whether it is a failure to select no test. */
  needsTests: boolean;
  /** Unset for a run that must change nothing, such as a dry run. */
  rerunEntry?: RerunEntry;
}

export interface NamedFile {
  file: string;
  /** Whether it was also named without a line. */
  whole: boolean;
  lines: number[];
}

/** Where a run has listed its tests for `--failed`. */
export interface RerunEntry {
  file: string;
  /** The id under which it has. */
  run: string;
  /** Whether earlier runs have left anything on the list. */
  hasEarlierFailures: boolean;
}

// It travels among Mocha's options. They reach the workers, and unlike a variable no Mocha that a test starts.
type Carrier = { fredastaireRequest?: string };

const state = shared('request', () => ({
  isTaken: false,
  lister: undefined as Lister | undefined,
}));

/** Returns a function that tells whether a run has begun with it. */
export function sendRequest(options: object, request: Request): () => boolean {
  (options as Carrier).fredastaireRequest = JSON.stringify(request);
  return () => state.isTaken;
}

export function hasRequest(mocha: Mocha): boolean {
  return (mocha.options as Carrier).fredastaireRequest !== undefined;
}

/** For what must know of the request before its run begins. */
export function peekAtRequest(mocha: Mocha): Request | undefined {
  const text = (mocha.options as Carrier).fredastaireRequest;
  return text === undefined ? undefined : (JSON.parse(text) as Request);
}

export function takeRequest(mocha: Mocha): Request | undefined {
  state.isTaken ||= hasRequest(mocha);
  return peekAtRequest(mocha);
}

export type Lister = (tests: PlannedTest[], reader: PlanReader) => void;

/** Has this process give its selected tests to `lister`, with their lines. It then runs nothing, and writes no report. */
export function listInstead(lister: Lister): void {
  state.lister = lister;
}

export function currentLister(): Lister | undefined {
  return state.lister;
}
