// Applies a run's settings and request to Mocha: it gathers what `select` needs, and has the tree follow the result.
import { isAllowed } from '../../steps/mistakes';
import { fs, printError } from '../../steps/platform';
import { projectOf } from '../../steps/running/project';
import { isFeatureFile } from '../gherkin/file-names';
import { optionsOf } from '../mocha/host';
import type { Runner } from '../run/runner-interface';
import { dropOnly, hasOnly } from '../mocha/suite';
import { testMark } from '../run/marks';
import type { ConfiguredProject, Projects } from '../settings/projects';
import { settings } from '../settings/settings';
import { codeSpans, featureSpans, type Span } from './spans';
import { realPath } from './paths';
import type { PlanReader } from './reader';
import type { NamedFile, Request } from './request';
import { fileFilter, select, type Criteria, type Selection } from './select';
import {
  filesOfShard,
  shardOf,
  shuffledFiles,
  tagFilterOf,
  unitsOfShard,
  type Shard,
  type TagFilter,
} from './filters';
import { testsIn } from './tree';
import type { PlannedTest, TestFilter } from './types';
import { unitsOf, type Timings } from './units';

export interface SelectionSettings {
  tags: TagFilter | undefined;
  shard: Shard | undefined;
  shuffles: boolean;
  /** From the report that the setting `timings` names. */
  timings?: Timings;
  projects?: Projects | undefined;
}

/** Throws on a bad value. */
export function readSelectionSettings({ tags, shard, shuffle } = settings()): SelectionSettings {
  return {
    tags: tags && tagFilterOf(tags),
    shard: shard && shardOf(shard),
    shuffles: shuffle?.value ?? false,
  };
}

export class Selector {
  private readonly named: NamedFile[];

  constructor(
    private readonly mocha: Mocha,
    private readonly chosen: SelectionSettings,
    private readonly request: Request | undefined,
  ) {
    const named = request?.named ?? [];
    // The files of Mocha's --file go with any others.
    const { file: always = [] } = mocha.options as { file?: string[] };
    const whole = new Set([
      ...named.filter((each) => each.lines.length === 0).map(({ file }) => file),
      ...always.map(realPath),
    ]);
    const leavesOut = named.length > 0 && mocha.files.some((file) => !whole.has(realPath(file)));
    this.named = leavesOut ? named : [];
  }

  /** Whether it leaves every test where it is. */
  get isIdle(): boolean {
    const { tags, shard, shuffles, projects } = this.chosen;
    return (
      !(tags ?? shard ?? projects ?? this.request?.rerunList ?? this.request?.scenarios) &&
      !shuffles &&
      this.named.length === 0
    );
  }

  /** For the main process of Mocha's `--parallel`, which loads no file: the files that its workers are to get. */
  chooseFiles(): string[] {
    const { mocha, chosen, request } = this;
    const named = new Map(this.named.map((each) => [each.file, each]));
    const isNeeded = (file: string): boolean => {
      // A line that selects nothing must be reported.
      if (named.get(file)?.lines.length) return true;
      return (
        (named.size === 0 || named.has(file)) && (!request?.rerunList || file in request.rerunList.files)
      );
    };
    const files = (chosen.shard ? filesOfShard(mocha.files, chosen.shard) : mocha.files).filter((file) =>
      isNeeded(realPath(file)),
    );
    return chosen.shuffles ? shuffledFiles(files, this.seed()) : files;
  }

  /** Before Mocha applies `.only`, which must not count outside the named files. */
  limitOnly(reader: PlanReader): void {
    const named = this.request?.named ?? [];
    if (named.length === 0 || !hasOnly(this.mocha.suite)) return;
    const isNamed = fileFilter(named.map(({ file }) => file));
    const holdsNamed = (marked: Mocha.Test | Mocha.Suite): boolean =>
      ('type' in marked ? [marked] : testsIn(marked)).some((test) => isNamed(reader.testOf(test)));
    for (const suite of reader.suites) dropOnly(suite, holdsNamed);
  }

  /** After Mocha has applied `.only`. */
  select(reader: PlanReader, runner: Runner): Selection {
    const { chosen, request, named } = this;
    const { plan } = reader;
    const inTree = new Set(testsIn(runner.suite).map((test) => reader.testOf(test)));
    const withLines = new Set(
      [...named.filter(({ lines }) => lines.length > 0), ...(request?.scenarios ?? [])].map(
        ({ file }) => file,
      ),
    );
    for (const each of [...plan.suites, ...plan.tests]) if (withLines.has(each.file)) reader.findLine(each);
    const spanned = plan.files.filter((file) =>
      named.some((each) => each.file === file && each.lines.length > 0),
    );
    const matches = this.grepFilter(reader, runner);

    const selection = select(plan, {
      mochaKeeps: (test) => (test.isLate || inTree.has(test)) && matches(test),
      named,
      spans: new Map(spanned.map((file) => [file, spansOf(reader, file)])),
      scenarios: request?.scenarios,
      tags: this.tagFilter(),
      projects: chosen.projects?.all,
      rerunList: request?.rerunList,
      shard: this.shard(),
      seed: chosen.shuffles ? this.seed() : undefined,
    });
    const admits: TestFilter = (test) => {
      if (withLines.has(test.file)) reader.findLine(test);
      return selection.admits(test);
    };
    return { ...selection, admits, problems: [...selection.problems, ...this.idleProjects(plan.tests)] };
  }

  /** Only a run of all files can tell that a project's tags have a mistake. */
  private idleProjects(tests: PlannedTest[]): string[] {
    const { request, chosen, mocha } = this;
    const hasAllFiles = request?.named.length === 0 && !request.rerunList && !optionsOf(mocha).isWorker;
    if (!hasAllFiles || tests.length === 0 || isAllowed('EMPTY_SELECTION')) return [];
    return (chosen.projects?.chosen ?? [])
      .filter((project) => !tests.some(({ tags }) => project.keeps(tags)))
      .map(
        ({ name }) =>
          `The project ${name} has no test, since its "tags" match none. Check that expression. [ERR_FREDASTAIRE_EMPTY_SELECTION]`,
      );
  }

  private grepFilter(reader: PlanReader, runner: Runner): TestFilter {
    const { grep, invert = false } = optionsOf(this.mocha) as { grep?: RegExp; invert?: boolean };
    if (!grep) return () => true;
    if (!this.chosen.projects) return (test) => runner.matches(reader.sourceOf(test));
    // Mocha's full titles begin with the project, which is no part of what a pattern is matched against.
    runner.grep(/.*/, false);
    return ({ titles }) => titles.join(' ').search(grep) >= 0 !== invert;
  }

  private tagFilter(): TestFilter | undefined {
    const { tags, projects } = this.chosen;
    if (!projects) return tags;
    const byName = new Map(projects.chosen.map((project) => [project.name, project]));
    // A worker learns its project only after it has read its plan.
    const projectOfTest = ({
      project = projectOf().name ?? '',
    }: PlannedTest): ConfiguredProject | undefined => byName.get(project);
    return (test) => (!tags || tags(test)) && (projectOfTest(test)?.keeps(test.tags) ?? true);
  }

  private shard(): Criteria['shard'] {
    const { shard, timings } = this.chosen;
    // A worker of Mocha's is only given files of the shard.
    if (!shard || optionsOf(this.mocha).isWorker) return undefined;
    if (timings) {
      return (tests) => {
        const mine = new Set(unitsOfShard(unitsOf(tests), timings, shard).flatMap((unit) => unit.tests));
        return (test) => mine.has(test);
      };
    }
    const files = new Set(filesOfShard(this.mocha.files, shard).map(realPath));
    return () => (test) => files.has(test.file);
  }

  /** The main process chooses the seed and prints it. Its options carry it to Mocha's workers. */
  private seed(): number {
    const options = this.mocha.options as { isWorker?: boolean; fredastaireSeed?: number };
    if (options.isWorker && options.fredastaireSeed !== undefined) return options.fredastaireSeed;
    const seed = settings().seed?.value ?? Math.floor(Math.random() * 1e9);
    options.fredastaireSeed = seed;
    printError(`Shuffled with seed ${seed}. To repeat the order, set FREDASTAIRE_SEED=${seed}`);
    return seed;
  }
}

function spansOf(reader: PlanReader, file: string): Span[] {
  if (!isFeatureFile(file)) return codeSpans(reader.plan, file, fs.readFileSync(file, 'utf8'));
  const tests = reader.plan.tests.filter((test) => test.file === file);
  const feature = tests[0] && testMark(reader.sourceOf(tests[0]))?.scenario?.document.feature;
  return feature ? featureSpans(feature, tests) : [];
}
