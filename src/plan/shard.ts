import { portablePath } from './paths';
import { refuse, type Written } from './refuse';
import { durationsOf, type Timings, type Unit } from './units';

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
