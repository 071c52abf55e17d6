import { printError } from '../../steps/platform';
import { suiteMark, testMark } from '../run/marks';
import { settings } from '../settings/settings';
import { hashOf } from './hash';
import { portablePath } from './tree';

// Each item's rank comes from the seed and its own name. So a seed gives the same order to whatever part of
// the tests is selected, and a failure that depends on the order can be narrowed down.

/** The main process chooses the seed and prints it. Its options carry it to the workers. */
export function seedOf(mocha: Mocha): number {
  const options = mocha.options as { isWorker?: boolean; fredastaireSeed?: number };
  if (options.isWorker && options.fredastaireSeed !== undefined) return options.fredastaireSeed;
  const seed = settings().seed?.value ?? Math.floor(Math.random() * 1e9);
  options.fredastaireSeed = seed;
  printError(`Shuffled with seed ${seed}. To repeat the order, set FREDASTAIRE_SEED=${seed}`);
  return seed;
}

export function shuffleFiles(files: string[], seed: number): string[] {
  return ranked(files, portablePath, seed);
}

/** Orders sibling suites, and the tests that share no state. A `thus` is a step, and stays where it is. */
export function shuffleSuite(suite: Mocha.Suite, seed: number): void {
  suite.suites = ranked(suite.suites, nameOf, seed);
  if (suiteMark(suite).isolatedIn || suite.tests.some((test) => testMark(test)?.scenario)) {
    const moves = (test: Mocha.Test): boolean => !testMark(test)?.step;
    const moved = ranked(suite.tests.filter(moves), nameOf, seed).reverse();
    suite.tests = suite.tests.map((test) => (moves(test) && moved.pop()) || test);
  }
  for (const child of suite.suites) shuffleSuite(child, seed);
}

function nameOf(item: Mocha.Suite | Mocha.Test): string {
  return `${portablePath(item.file ?? '')} ${item.fullTitle()}`;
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
