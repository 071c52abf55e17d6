// Turns Mocha's suites and tests into the plan's data, and back.
import { workingDirectory } from '../../steps/platform';
import { isFeatureFile } from '../gherkin/file-names';
import { hasOnceHooks } from '../mocha/suite';
import { declaredTest } from '../mocha/runnable';
import { suiteMark, testMark } from '../run/marks';
import { ownTagsOf } from '../run/tags';
import { projectFolder } from '../settings/settings';
import { idMaker, nameOf } from './ids';
import { portablePath, realPath } from './paths';
import { declaringSpec, placeOf } from './places';
import { projectOfSuite } from './projects';
import { contentsOf, type Contents } from './tree';
import type { Plan, PlannedSuite, PlannedTest } from './types';

/** What the files of a run have declared, before any filter. A run that needs no data never pays for `plan`. */
export class PlanReader {
  /** In the order in which Mocha would run them. */
  readonly tests: Mocha.Test[];
  readonly suites: Mocha.Suite[];
  private read: Plan | undefined = undefined;
  /** How many of them are in the plan. */
  private readonly counts = { suites: 0, tests: 0 };
  private readonly planned = new Map<Mocha.Suite | Mocha.Test, PlannedSuite | PlannedTest>();
  private readonly sources = new Map<PlannedSuite | PlannedTest, Mocha.Suite | Mocha.Test>();
  private readonly contexts = new Map<Mocha.Suite, Context>();
  private readonly paths = new Map<string, Paths>();
  private readonly makeId = idMaker();
  private specs = new Set<string>();
  /** Whether the file that Mocha has noted on a test may be the wrong one. */
  private isFileInDoubt = false;
  private project = '';

  /** @param files as Mocha has them. They are looked up now, since a test may mock the disk. */
  constructor(
    private readonly root: Mocha.Suite,
    private readonly files: readonly string[],
    private readonly isDelayed = false,
  ) {
    ({ suites: this.suites, tests: this.tests } = contentsOf(root));
  }

  /** For a worker that has loaded another spec. */
  add({ suites, tests }: Contents): void {
    for (const suite of suites) this.suites.push(suite);
    for (const test of tests) this.tests.push(test);
  }

  /** Looks up on the disk all that `plan` will need. For a caller that may ask for it once tests have run. */
  prepare(): void {
    if (this.project) return;
    this.project = projectFolder() ?? workingDirectory();
    this.specs = new Set(this.files.map((file) => this.pathsOf(file).real));
  }

  get plan(): Plan {
    const plan = (this.read ??= this.emptyPlan());
    const { suites, tests, counts } = this;
    for (; counts.suites < suites.length; counts.suites++) {
      const { suite } = this.contextOf(suites[counts.suites] as Mocha.Suite);
      if (suite) plan.suites.push(suite);
    }
    for (; counts.tests < tests.length; counts.tests++) {
      plan.tests.push(this.readTest(tests[counts.tests] as Mocha.Test, undefined));
    }
    return plan;
  }

  /** @param running for a test that is being declared during the run, the suite that is running */
  testOf(test: Mocha.Test, running: Mocha.Suite = this.root): PlannedTest {
    const { tests } = this.plan;
    const declared = declaredTest(test);
    const known = this.planned.get(declared) as PlannedTest | undefined;
    if (known) return known;
    const late = this.readTest(declared, running);
    tests.push(late);
    return late;
  }

  /** Undefined for the root, and for a project's suite. */
  suiteOf(suite: Mocha.Suite | undefined): PlannedSuite | undefined {
    return suite && this.plan && this.contextOf(suite).suite;
  }

  sourceOf(planned: PlannedTest): Mocha.Test;
  sourceOf(planned: PlannedSuite): Mocha.Suite;
  sourceOf(planned: PlannedSuite | PlannedTest): Mocha.Suite | Mocha.Test | undefined {
    return this.sources.get(planned);
  }

  /** Fills in the line. What only a helper's file shows gets the line of the suite around it. */
  findLine(planned: PlannedSuite | PlannedTest): number {
    const source = this.sources.get(planned);
    if (planned.line > 0 || !source) return planned.line;
    const place = placeOf(source, planned.file);
    const around = 'id' in planned ? planned.suite : planned.parent;
    if (place && (place.file === planned.file || isFeatureFile(place.file))) {
      planned.line = place.row ?? place.line;
    } else if (around?.file === planned.file) planned.line = this.findLine(around);
    return planned.line;
  }

  private emptyPlan(): Plan {
    this.prepare();
    // A spec that another has imported first declares nothing in its own turn.
    const noted = new Set([...this.suites, ...this.tests].map(({ file }) => file && this.pathsOf(file).real));
    this.isFileInDoubt =
      this.isDelayed || [...this.specs].some((spec) => !noted.has(spec) && !isFeatureFile(spec));
    return { files: [...this.specs], suites: [], tests: [] };
  }

  private readTest(test: Mocha.Test, running: Mocha.Suite | undefined): PlannedTest {
    const around = this.contextOf(test.parent ?? this.root, running);
    const { scenario, step } = testMark(test) ?? {};
    const file = this.fileOf(test, running);
    const own = ownTagsOf(test);
    const planned: PlannedTest = {
      id: this.makeId(this.pathsOf(file).portable, [...around.names, nameOf(test)], around.project),
      project: around.project,
      file,
      loadedBy: running || this.isDelayed ? file : this.notedFileOf(test),
      line: 0,
      titles: [...around.titles, test.title],
      tags: own.length === 0 ? around.tags : [...new Set([...around.tags, ...own])],
      kind: scenario ? 'scenario' : step ? 'step' : 'test',
      suite: around.suite,
      isLate: running !== undefined,
    };
    return this.link(test, planned);
  }

  private contextOf(suite: Mocha.Suite, running?: Mocha.Suite): Context {
    const project = projectOfSuite(suite)?.name;
    if (project !== undefined) return { ...ROOT, project };
    if (suite === this.root || !suite.parent) return ROOT;
    const known = this.contexts.get(suite);
    if (known) return known;
    const outer = this.contextOf(suite.parent, running);
    const ownTags = ownTagsOf(suite);
    const planned: PlannedSuite = {
      title: suite.title,
      file: this.fileOf(suite, running),
      line: 0,
      ownTags: [...ownTags, ...(suiteMark(suite).feature?.tags ?? [])],
      isIsolated: suiteMark(suite).isolatedIn !== undefined || suiteMark(suite).feature !== undefined,
      hasSetup: hasOnceHooks(suite),
      bails: suite.bail() && !this.root.bail(),
      parent: outer.suite,
    };
    const context = {
      suite: this.link(suite, planned),
      project: outer.project,
      titles: [...outer.titles, suite.title],
      names: [...outer.names, nameOf(suite)],
      tags: [...new Set([...outer.tags, ...ownTags])],
    };
    this.contexts.set(suite, context);
    return context;
  }

  private link<Planned extends PlannedSuite | PlannedTest>(
    source: Mocha.Suite | Mocha.Test,
    planned: Planned,
  ): Planned {
    this.planned.set(source, planned);
    this.sources.set(planned, source);
    return planned;
  }

  private fileOf(declared: Mocha.Suite | Mocha.Test, running: Mocha.Suite | undefined): string {
    // What a hook declares belongs to the hook's file. Mocha notes on it whichever file it loaded last.
    const ofHook = running && this.contextOf(running).suite?.file;
    if (ofHook !== undefined) return ofHook;
    const found = running || this.isFileInDoubt ? declaringSpec(declared, this.specs) : undefined;
    return found ?? this.notedFileOf(declared);
  }

  /** What a program adds has no file, and goes with the suite around it or with the first file. */
  private notedFileOf({ file, parent }: Mocha.Suite | Mocha.Test): string {
    if (!file && parent) return this.notedFileOf(parent);
    const noted = file ?? this.files[0];
    return noted === undefined ? '' : this.pathsOf(noted).real;
  }

  private pathsOf(file: string): Paths {
    let paths = this.paths.get(file);
    if (!paths) {
      const real = realPath(file);
      paths = { real, portable: portablePath(real, this.project) };
      this.paths.set(file, paths).set(real, paths);
    }
    return paths;
  }
}

interface Paths {
  real: string;
  /** From the project's folder. */
  portable: string;
}

/** What a suite passes on to its tests. */
interface Context {
  project?: string | undefined;
  suite: PlannedSuite | undefined;
  titles: string[];
  names: string[];
  tags: string[];
}

const ROOT: Context = { suite: undefined, titles: [], names: [], tags: [] };
