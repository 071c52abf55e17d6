// A run as plain data. Every HTML report holds one, and later releases must read it: within a version, a field may
// only be added, and only as an optional one. Times are in milliseconds, and a `start` counts from 1970.
import type { GherkinDocument } from '@cucumber/messages';

export const RECORD_VERSION = 1;

export interface RunRecord {
  version: typeof RECORD_VERSION;
  /** The name of the project. */
  title: string;
  /** One, or after `merge` one for each shard and each rerun. */
  runs: RunSummary[];
  /** Whether it claims to be the whole of a run, so that a shard can be missing. */
  merged: boolean;
  /** `merge` found that the ids of the shards' tests do not give the digest of their plan. */
  hasOtherTests?: boolean;
  /** After `merge --project`: the projects that must be there. Without it, all that are configured must. */
  expectedProjects?: string[];
  root: SuiteRecord;
  definitions: DefinitionRecord[];
  features: FeatureRecord[];
  warnings: WarningRecord[];
}

/** What one process saw of a run. */
export type RecordPart = Pick<RunRecord, 'root' | 'definitions' | 'features'>;

export interface RunSummary {
  id: string;
  start: number;
  duration: number;
  /** Whether its exit code was other than 0. */
  failed: boolean;
  /** What failed it, beside its tests and hooks. */
  problems: string[];
  /** Why the run did not come to its end, if it did not. */
  incomplete?: string;
  shard?: { number: number; count: number };
  /** The projects that it ran, and all that were configured. */
  projects?: { chosen: string[]; all: string[] };
  /** A digest of the paths of all its files, those of other shards too. */
  fileList?: string;
  /** For a shard, the tests of all shards together: `digestOfIds` of their ids, and their number. */
  plan?: { digest: string; count: number };
  /** It ran with `--dry-run`, so no test was executed. */
  isDryRun?: boolean;
  /** It ran with `--failed`. */
  isRerun?: boolean;
  /** After `merge`: whether it had failed or unreached tests of its own. A rerun may since have passed them. */
  hadFailures?: boolean;
  /** After `merge`, for a rerun: the titles of one of its tests that several first runs have. */
  ambiguousTest?: string;
  host: { fredastaire: string; node: string; os: string; cpu: string };
  ci?: CiRecord;
}

/** The build that a run was a part of, as far as the environment tells. */
export interface CiRecord {
  /** Such as `Jenkins`. */
  server?: string;
  build?: string;
  url?: string;
  commit?: string;
  branch?: string;
}

export interface Place {
  /** From the working directory, with forward slashes. */
  file: string;
  /** 0 where it is not known. */
  line: number;
  /** For an outline, the line of its example. */
  row?: number;
}

export interface SuiteRecord {
  title: string;
  place?: Place;
  /** It stands for a project, whose name is its title, and has that project's root hooks. Its parent is the root. */
  isProject?: boolean;
  /** The steps and hooks that ran once, before all its tests. One that failed is among the tests instead. */
  before: StepRecord[];
  after: StepRecord[];
  tests: TestRecord[];
  suites: SuiteRecord[];
}

/** `notRun` is a test that was selected and never reached, as after a failed hook or an interrupt. */
export const TEST_STATUSES = ['failed', 'passed', 'skipped', 'notRun'] as const;
export type TestStatus = (typeof TEST_STATUSES)[number];

/** The last three are failures outside any test, which Mocha counts too: in setup, in tear-down, or in neither. */
export const TEST_KINDS = ['test', 'scenario', 'before', 'after', 'error'] as const;

export interface TestRecord {
  /** Its id in the plan. A failure outside any test has none. */
  id?: string;
  /** It was declared during the run, so only the shard that ran its hook knows of it. */
  isLate?: boolean;
  kind: (typeof TEST_KINDS)[number];
  title: string;
  /** The spec or feature that it ran with. Its place may be in a helper. */
  file: string;
  place?: Place;
  /** For a row of an outline, its values as they are shown. */
  example?: string;
  /** Its own and those it inherits, with the `@`. */
  tags: string[];
  status: TestStatus;
  /** It failed, as it is marked to, and so counts as passed. */
  knownFailure?: boolean;
  /** It is skipped by its declaration, as with `it.skip`, and not because of anything that happened in the run. */
  declaredSkipped?: boolean;
  /** After `merge`, the number of the shard that it came from. */
  shard?: number;
  /** Under `--repeat`. The attempts are those of the repeats that failed, or else of one that did not. */
  repeats?: { count: number; failed: number };
  /** The last one decides. None for a test that never began. */
  attempts: AttemptRecord[];
}

export interface AttemptRecord {
  start: number;
  duration: number;
  steps: StepRecord[];
  errors: ErrorRecord[];
  /** With the setting `workers`, the number of the worker that ran it. */
  worker?: number;
}

export const STEP_STATUSES = ['passed', 'skipped', 'pending', 'undefined', 'ambiguous', 'failed'] as const;
export type StepStatus = (typeof STEP_STATUSES)[number];

/** `before` and `after` are hooks and cleanups, and `body` is the function of an `it`. */
export const STEP_KINDS = ['step', 'before', 'after', 'body'] as const;

export interface StepRecord {
  kind: (typeof STEP_KINDS)[number];
  /** With its space: `'Given '`. */
  keyword?: string;
  text: string;
  status: StepStatus;
  duration: number;
  place?: Place;
  /** An index into the record's definitions. */
  definition?: number;
  /** Its data, table or doc string as it is shown: shortened, and with secrets masked. */
  data?: string;
  /** What it threw, unless that came from a step inside it. A caller may have caught it. */
  error?: ErrorRecord;
  /** What it and the steps inside it printed, to either stream: cut, and with secrets masked. */
  output?: string;
  steps?: StepRecord[];
  attachments?: AttachmentRecord[];
}

export interface ErrorRecord {
  name: string;
  message: string;
  /** What follows the message in its stack: the frames, and the steps that led to it. */
  trace?: string;
  diff?: { actual: string; expected: string };
  /** The lines around the one that threw, or else those of the step's definition, from line `first` on. */
  source?: { place: Place; first: number; lines: string[] };
  /** Its cause, and the errors that it stands for. */
  causes?: ErrorRecord[];
}

export interface AttachmentRecord {
  name?: string;
  /** Any media type. */
  type: string;
  /** In bytes. */
  size: number;
  /** Its file. The path is absolute, except inside a page, where it starts at the page's folder. */
  path?: string;
  /** Absent from one that is only linked. */
  body?: string;
  encoding: 'utf8' | 'base64';
}

export interface DefinitionRecord {
  name: string;
  isRegExp: boolean;
  place?: Place;
}

export interface FeatureRecord {
  /** One that ends in `.md` is Markdown. */
  file: string;
  source: string;
  document: GherkinDocument;
}

export interface WarningRecord {
  code: string;
  message: string;
  file: string;
  line: number;
}
