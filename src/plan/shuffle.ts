// Each item's rank comes from the seed and its own name. So a seed gives the same order to whatever part of
// the tests is selected, and a failure that depends on the order can be narrowed down.
import { groupBy } from '../text/group-by';
import { hashOf } from './hash';
import { portablePath } from './paths';
import { suitesAround, type Plan, type PlannedSuite, type PlannedTest } from './types';

export function shuffledFiles(files: string[], seed: number): string[] {
  return ranked(files, (file) => portablePath(file), seed);
}

/** Moves sibling suites, and the tests that share no state. A `thus` is a step, and stays where it is. */
export function shuffledTests(plan: Plan, seed: number): PlannedTest[] {
  const children = groupBy(plan.suites, (suite) => suite.parent);
  const ownTests = groupBy(plan.tests, (test) => test.suite);
  const paths = new Map(plan.files.map((file) => [file, portablePath(file)]));
  const nameOf = (file: string, titles: string[]): string => `${paths.get(file) ?? ''} ${titles.join(' ')}`;
  const suiteName = (suite: PlannedSuite): string =>
    nameOf(
      suite.file,
      suitesAround({ suite }).map(({ title }) => title),
    );

  const shuffled = (suite: PlannedSuite | undefined): PlannedTest[] => {
    const tests = ownTests.get(suite) ?? [];
    const moves = (test: PlannedTest): boolean => Boolean(suite?.isIsolated) && test.kind !== 'step';
    const moved = ranked(tests.filter(moves), (test) => nameOf(test.file, test.titles), seed).reverse();
    return [
      ...tests.map((test) => (moves(test) && moved.pop()) || test),
      ...ranked(children.get(suite) ?? [], suiteName, seed).flatMap(shuffled),
    ];
  };
  return shuffled(undefined);
}

function ranked<Item>(items: Item[], name: (item: Item) => string, seed: number): Item[] {
  if (items.length < 2) return items;
  const counts = new Map<string, number>();
  const ranks = items.map((item) => {
    const text = name(item);
    const count = (counts.get(text) ?? 0) + 1;
    counts.set(text, count);
    return { item, rank: hashOf(`${seed} ${text} ${count}`) };
  });
  return ranks.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}
