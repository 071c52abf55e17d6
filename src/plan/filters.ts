// The settings that choose and order tests: `tags`, `shard` and `shuffle`.
import { codedError, messageOf } from '../../steps/errors';
import { parseTagExpression } from '../../steps/matching/tags';
import { groupBy } from '../text/group-by';
import { hashOf } from './hash';
import { portablePath } from './paths';
import { suitesAround, type Plan, type PlannedSuite, type PlannedTest } from './types';
import { durationsOf, type Timings, type Unit } from './units';

export type TagFilter = (test: { tags: readonly string[] }) => boolean;

export function tagFilterOf(setting: Written): TagFilter {
  try {
    const holds = parseTagExpression(setting.value);
    return ({ tags }) => holds(tags);
  } catch (error) {
    return refuse(setting, `: ${messageOf(error)} Write it like "@api and not @slow".`);
  }
}

/** One of several parts of a run. Its number counts from 1. */
export interface Shard {
  number: number;
  count: number;
}

export function shardOf(setting: Written): Shard {
  const [number, count] = (/^(\d+)\/(\d+)$/.exec(setting.value) ?? []).slice(1).map(Number);
  if (!number || !count || number > count) {
    refuse(setting, '. Write it like 2/8, for the second of eight, counting from 1.');
  }
  return { number, count };
}

/** Files are dealt out in the order of their paths from the working directory, which is the same on every machine. */
export function filesOfShard(files: readonly string[], { number, count }: Shard): string[] {
  const paths = [...new Set(files.map((file) => portablePath(file)))].sort();
  const mine = new Set(paths.filter((_, at) => at % count === number - 1));
  return files.filter((file) => mine.has(portablePath(file)));
}

/** Units are dealt out from the longest down, each to the shard that has the least so far. Ids break ties. */
export function unitsOfShard(units: readonly Unit[], timings: Timings, { number, count }: Shard): Unit[] {
  const leastId = ({ tests }: Unit): string =>
    tests.reduce((least, { id }) => (id < least ? id : least), '~');
  const weighed = [...durationsOf(units, timings)].map(([unit, time]) => ({ unit, time, id: leastId(unit) }));
  const loads = new Array<number>(Math.min(count, units.length)).fill(0);
  return weighed
    .sort((a, b) => b.time - a.time || (a.id < b.id ? -1 : 1))
    .flatMap(({ unit, time }) => {
      const least = Math.min(...loads);
      const at = loads.indexOf(least);
      loads[at] = least + time;
      return at === number - 1 ? [unit] : [];
    });
}

// Each item's rank comes from the seed and its own name. So a seed gives the same order to whatever part of
// the tests is selected, and a failure that depends on the order can be narrowed down.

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
  // Each project's tests stay together.
  const ranks = [...new Set(plan.tests.map(({ project }) => project))];
  return shuffled(undefined).sort((a, b) => ranks.indexOf(a.project) - ranks.indexOf(b.project));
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

/** The text of a setting, and how a message names it. */
export interface Written {
  value: string;
  source: string;
}

function refuse({ value, source }: Written, rest: string): never {
  const text = JSON.stringify(value);
  const subject = source.includes(' ') ? `${source}, ${text},` : `${source}=${text}`;
  throw codedError('INVALID_SELECTION', `${subject} is not valid${rest}`);
}
