// The plan: a run's tests as plain data. `tree.ts` reads it from Mocha, and the rest of this folder decides on it.

export interface Plan {
  /** The real paths of the spec files, in the order in which they load. */
  files: string[];
  /** Each suite comes before the suites inside it. The root is not among them. */
  suites: PlannedSuite[];
  /** In the order in which Mocha would run them. */
  tests: PlannedTest[];
}

export interface PlannedSuite {
  title: string;
  file: string;
  /** 0 until the lines of its file have been asked for. */
  line: number;
  /** Only those written on the suite itself. */
  ownTags: string[];
  /** Whether each of its tests has a world of its own, as in an isolated suite or a feature. */
  isIsolated: boolean;
  /** Whether it has setup or teardown that runs once for all its tests. */
  hasSetup: boolean;
  /** Whether it has called `this.bail(true)`, and so stops at its first failure. */
  bails: boolean;
  /** Undefined for a top-level suite. */
  parent: PlannedSuite | undefined;
}

export interface PlannedTest {
  /** It is the same on every machine, and survives moved lines and inserted tests. See `ids.ts`. */
  id: string;
  /** Undefined in a run without projects. Each project has a test of its own for each that is declared. */
  project?: string | undefined;
  /** The real path of the spec that declares it. */
  file: string;
  /** The spec that was loading at that time. It differs from `file` when one spec imports another. */
  loadedBy: string;
  /** 0 until the lines of its file have been asked for. For a row of an outline, the line of the row. */
  line: number;
  /** From the outermost suite in, ending with its own. */
  titles: string[];
  /** Its own and those it inherits. */
  tags: string[];
  /** A `step` is a `thus`. */
  kind: 'test' | 'step' | 'scenario';
  /** Undefined for a test outside any suite. */
  suite: PlannedSuite | undefined;
  /** Whether it was declared during the run, as by a hook. */
  isLate: boolean;
}

export type TestFilter = (test: PlannedTest) => boolean;

/** The suites around a test, from the outermost in. */
export function suitesAround({ suite }: Pick<PlannedTest, 'suite'>): PlannedSuite[] {
  const suites: PlannedSuite[] = [];
  for (let each = suite; each; each = each.parent) suites.unshift(each);
  return suites;
}

/** A spec that a worker loads when it is first dealt one of its tests. */
export interface LateSpec {
  /** As Mocha lists it. */
  file: string;
  /** The main process reads it, since a hook may have mocked the worker's disk. */
  feature: { path: string; text: string } | undefined;
}

/** What a worker needs of the code that loads specs. */
export interface LateSpecs {
  /** Keeps some specs from loading with the others. */
  defer(isLate: (mocha: Mocha) => (spec: string) => boolean): void;
  loadLate(mocha: Mocha, spec: LateSpec): Promise<void>;
}
