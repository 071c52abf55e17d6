// Which tests of a plan run, and in what order.
import { showPath } from '../../steps/site';
import { inEachProject } from './ids';
import { listedFilter, type RerunList } from './rerun-list';
import type { NamedFile, Request } from './request';
import { shuffledTests } from './filters';
import { spansAtLine, type Span } from './spans';
import type { Plan, PlannedTest, TestFilter } from './types';

export interface Criteria {
  /** What Mocha's own `.only` and `--grep` keep. */
  mochaKeeps?: TestFilter;
  named?: NamedFile[];
  /** For each file that is named with a line. */
  spans?: ReadonlyMap<string, Span[]>;
  scenarios?: Request['scenarios'];
  /** Those of the setting, and those of each test's project. */
  tags?: TestFilter;
  /** The names of all projects, those that this run leaves out too. */
  projects?: string[];
  /** Given the tests that the criteria above keep, in the order of the plan, it tells which are in this shard. */
  shard?: (tests: PlannedTest[]) => TestFilter;
  rerunList?: RerunList;
  seed?: number;
}

export interface Selection {
  /** In the order in which they are to run. */
  tests: PlannedTest[];
  /** The tests of all shards together, whether or not `--failed` keeps them. */
  ofAllShards: PlannedTest[];
  /** How many tests only the tags have left out. */
  leftOutByTags: number;
  /** For a test that is declared during the run. */
  admits: TestFilter;
  /** A message for each named line, and each project, that is left with no test. */
  problems: string[];
}

const ALL: TestFilter = () => true;

export function select(plan: Plan, criteria: Criteria): Selection {
  const { mochaKeeps, named = [], scenarios, tags, rerunList, seed } = criteria;
  const lines = namedLines(named, criteria.spans);
  const filters = [
    mochaKeeps,
    named.length > 0 && nameFilter(named, [...lines.values()].flat()),
    scenarios && scenarioFilter(scenarios),
  ].filter((filter) => typeof filter === 'function');
  const keepsUntagged: TestFilter = (test) => filters.every((filter) => filter(test));
  const keeps: TestFilter = (test) => keepsUntagged(test) && (!tags || tags(test));

  // A shard is dealt as in the run that failed, since only the machine which ran a test knows that it has failed.
  const ofAllShards = plan.tests.filter(keeps);
  const isInShard = criteria.shard?.(ofAllShards) ?? ALL;
  const isListed = rerunList ? listedFilter(rerunList, inEachProject(plan.tests, criteria.projects)) : ALL;
  // A test that a hook declares always runs. No other shard may run that hook, and the run that failed may not have.
  const admits: TestFilter = (test) => keeps(test) && (test.isLate || (isInShard(test) && isListed(test)));
  const ordered = seed === undefined ? ofAllShards : shuffledTests(plan, seed);
  const problems = emptyLines(lines, (test) => keeps(test) && isListed(test));
  const leftOutByTags = tags ? plan.tests.filter(keepsUntagged).length - ofAllShards.length : 0;
  return { tests: ordered.filter(admits), ofAllShards, leftOutByTags, admits, problems };
}

/** Whether a test comes from one of these files. */
export function fileFilter(files: Iterable<string>): TestFilter {
  const paths = new Set(files);
  return ({ file, loadedBy }) => paths.has(file) || paths.has(loadedBy);
}

type FileSpan = Span & { file: string };

/** By `file:line`, the spans that it names. A file with no spans was not loaded by this process. */
function namedLines(named: NamedFile[], spans: Criteria['spans']): Map<string, FileSpan[]> {
  const found = new Map<string, FileSpan[]>();
  for (const { file, lines } of named) {
    const all = spans?.get(file);
    for (const line of all ? lines : []) {
      found.set(
        `${showPath(file)}:${line}`,
        spansAtLine(all ?? [], line).map((span) => ({ ...span, file })),
      );
    }
  }
  return found;
}

function nameFilter(named: NamedFile[], spans: FileSpan[]): TestFilter {
  const isInWholeFile = fileFilter(named.filter(({ whole }) => whole).map(({ file }) => file));
  const atLines = new Set(spans.flatMap(({ tests }) => tests));
  const isInSpan = ({ file, line }: PlannedTest): boolean =>
    // With no line, it comes from a helper that a hook of a named suite has called.
    spans.some((span) => span.file === file && (line === 0 || (span.first <= line && line <= span.last)));
  return (test) => isInWholeFile(test) || atLines.has(test) || (test.isLate && isInSpan(test));
}

function scenarioFilter(scenarios: NonNullable<Request['scenarios']>): TestFilter {
  const places = new Set(scenarios.map(({ file, line }) => `${file}:${line}`));
  return ({ file, line }) => places.has(`${file}:${line}`);
}

function emptyLines(lines: Map<string, FileSpan[]>, keeps: TestFilter): string[] {
  return [...lines].flatMap(([place, spans]) => {
    const tests = spans.flatMap((span) => span.tests);
    if (tests.length === 0) {
      return `${place} selects nothing: no test, suite or scenario with tests holds that line.`;
    }
    if (tests.some(keeps)) return [];
    return `${place} selects nothing: its tests are left out by tags, --grep, --failed or .only.`;
  });
}
