// What a watch and its runs tell each other. Every file is named by its real path.
import type { RerunList } from '../plan/rerun-list';

/** What the tests depend on, as the runs so far have found. */
export interface Trace {
  specs: Record<string, TracedSpec>;
  /** The files that load for every test: step files, and those of `--require` and `--file`. */
  shared: string[];
  /** What each of the project's files imports, for all that the files above lead to. */
  imports: Record<string, string[]>;
  /** The files that may import more than that. */
  open: string[];
  /** The files in which steps are defined. */
  stepFiles: string[];
  /** The steps that are called in setup which several files may share, such as a root hook or a worker's fixture. */
  sharedSteps: Steps;
  /** Whether modules are used in a way that no import shows, as by a server that the tests start. */
  usesAnyModule: boolean;
}

export interface TracedSpec {
  isIndependent: boolean;
  /** Its tests that the command's own filters keep. */
  units: TracedUnit[];
}

export interface TracedUnit extends Steps {
  ids: string[];
  /** Whether all its tests have run. If not, they may call other steps too. */
  hasRun: boolean;
}

export interface Steps {
  texts: string[];
  /** The files that define them. */
  definedIn: string[];
}

/** What some changes can affect. */
export interface Affected {
  /** All their tests. */
  specs: string[];
  /** The tests that use their steps. Only a run that has loaded them can tell which steps they match now. */
  stepFiles: string[];
}

/** For a run that is not to run everything. */
export interface Briefing {
  /** Those that it may need, in their order. */
  specs: string[];
  /** The tests that are still failing, and the affected specs. */
  listed: RerunList;
  /** How many tests each spec has. */
  counts: Record<string, number>;
  /** Set if a step file is affected. */
  steps?: Pick<Affected, 'stepFiles'> & Pick<Trace, 'specs' | 'sharedSteps'>;
}
