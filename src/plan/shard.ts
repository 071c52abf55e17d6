import { portablePath } from './paths';
import { refuse, type Written } from './refuse';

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
