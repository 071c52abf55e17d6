// Lays a run of `--failed` over the run that it repeats.
import { groupBy } from '../text/group-by';
import { joinProjects } from './join';
import type { AttemptRecord, StepRecord, SuiteRecord, TestRecord } from './types';
import { allTests, type PlacedTest } from './walk';

/** From a test of the first run to the same test in the rerun. */
type Matches = Map<TestRecord, PlacedTest>;

/**
 * Adds the rerun's attempts to the tests of `first`. A test that only the rerun has is added whole. So is one that
 * `first` has from several runs, and those are returned.
 */
export function applyRerun(first: SuiteRecord, rerun: SuiteRecord): PlacedTest[] {
  const earlier = allTests(first);
  const later = allTests(rerun);
  const { matches, ambiguous } = match(inShardOf(later, earlier), later);
  const recovered = earlier.flatMap((placed) => recoveryOf(placed, first, matches) ?? []);
  for (const placed of earlier) {
    const again = matches.get(placed.test);
    if (again) addAttempts(placed, again);
  }
  // In reverse, so that several failures before one test stay in their order.
  for (const { failure, test } of recovered.toReversed()) {
    test.attempts.unshift(...failure.attempts.map(asSetup));
  }
  removeTests(first, new Set(recovered.map(({ failure }) => failure)));
  removeTests(rerun, new Set([...matches.values()].map(({ test }) => test)));
  first.tests = [...first.tests, ...rerun.tests];
  first.suites = joinProjects([...first.suites, ...rerun.suites]);
  return ambiguous;
}

/** Of a test that is in several shards, as one that a root hook declares, a shard's rerun repeats that shard's. */
function inShardOf(later: PlacedTest[], earlier: PlacedTest[]): PlacedTest[] {
  const shards = new Set(later.map(({ test }) => test.shard));
  const idsThere = new Set(earlier.filter(({ test }) => shards.has(test.shard)).map(({ test }) => test.id));
  return earlier.filter(
    ({ test }) => !test.id || !test.shard || shards.has(test.shard) || !idsThere.has(test.id),
  );
}

/** By id. Failed hooks and the tests of older reports have none, and go by titles that only one of them has. */
function match(earlier: PlacedTest[], later: PlacedTest[]): { matches: Matches; ambiguous: PlacedTest[] } {
  const titlesOf = ({ test, suites }: PlacedTest): string =>
    JSON.stringify([test.kind, test.file, suites.map((suite) => suite.title), test.title]);
  const laterById = groupBy(later, ({ test }) => test.id);
  const earlierById = groupBy(earlier, ({ test }) => test.id);
  const laterByTitles = groupBy(later, titlesOf);
  const earlierByTitles = groupBy(earlier, titlesOf);
  const matches: Matches = new Map();
  const taken = new Set<PlacedTest>();
  for (const placed of earlier) {
    const { id } = placed.test;
    const twins = id ? earlierById.get(id) : earlierByTitles.get(titlesOf(placed));
    const [again, rival] = (id ? laterById.get(id) : laterByTitles.get(titlesOf(placed))) ?? [];
    if (!again || rival || twins?.length !== 1 || taken.has(again)) continue;
    matches.set(placed.test, again);
    taken.add(again);
  }
  const ambiguous = later.filter(({ test }) => test.id && (earlierById.get(test.id)?.length ?? 0) > 1);
  return { matches, ambiguous };
}

function hasResult({ status }: TestRecord): boolean {
  return status === 'passed' || status === 'failed';
}

function addAttempts({ test, suites }: PlacedTest, again: PlacedTest): void {
  if (!hasResult(again.test)) {
    // A skip takes back no failure.
    if (test.status === 'notRun') test.status = again.test.status;
    return;
  }
  const kept = hasResult(test) ? test.attempts : test.attempts.filter(({ errors }) => errors.length > 0);
  test.attempts = [...kept, ...again.test.attempts];
  test.status = again.test.status;
  test.knownFailure = again.test.knownFailure;
  // A suite whose setup failed the first time has its whole setup only in the rerun.
  suites.forEach((suite, depth) => {
    const { before = [], after = [] } = again.suites[depth] ?? {};
    if (before.length > suite.before.length) Object.assign(suite, { before, after });
  });
}

/**
 * A failed setup step or hook is no test, so the rerun has no entry for it when it passes. It has passed if the rerun
 * ran every test that it held up. It then becomes a failed attempt of the first of those tests.
 */
function recoveryOf(
  { test: failure, suites }: PlacedTest,
  root: SuiteRecord,
  matches: Matches,
): { failure: TestRecord; test: TestRecord } | undefined {
  if (failure.kind !== 'before' || matches.has(failure)) return undefined;
  const heldUp = allTests(suites.at(-1) ?? root)
    .map(({ test }) => test)
    .filter((test) => !hasResult(test) && !test.declaredSkipped);
  if (!heldUp.every((test) => matches.has(test) && !isHeldUp(matches.get(test)))) return undefined;
  const test = heldUp.find((each) => matches.get(each)?.test.status === 'passed');
  return test && { failure, test };
}

/** The suite's steps are not the test's own, so to the test they are like hooks. */
function asSetup(attempt: AttemptRecord): AttemptRecord {
  const steps = attempt.steps.map((step): StepRecord =>
    step.kind === 'step' ? { ...step, kind: 'before' } : step,
  );
  return { ...attempt, steps };
}

function isHeldUp(placed: PlacedTest | undefined): boolean {
  if (!placed || placed.test.status === 'notRun') return true;
  const hasFailedSetup = placed.suites.some(({ tests }) => tests.some(({ kind }) => kind === 'before'));
  return placed.test.status === 'skipped' && hasFailedSetup;
}

/** Also removes the suites that are left without tests. */
function removeTests(suite: SuiteRecord, tests: Set<TestRecord>): void {
  suite.tests = suite.tests.filter((test) => !tests.has(test));
  for (const child of suite.suites) removeTests(child, tests);
  suite.suites = suite.suites.filter((child) => child.tests.length + child.suites.length > 0);
}
