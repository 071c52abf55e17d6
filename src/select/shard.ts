import { refuse, type Written } from './refuse';
import { portablePath } from './tree';

/** From all the files of a run, those of one shard. */
export type Shard = (files: string[]) => string[];

/** Files are dealt out in the order of their paths from the working directory, which is the same on every machine. */
export function shardOf(setting: Written): Shard {
  const [number, count] = (/^(\d+)\/(\d+)$/.exec(setting.value) ?? []).slice(1).map(Number);
  if (!number || !count || number > count) {
    refuse(setting, '. Write it like 2/8, for the second of eight, counting from 1.');
  }
  return (files) => {
    const paths = [...new Set(files.map(portablePath))].sort();
    const mine = new Set(paths.filter((_, at) => at % count === number - 1));
    return files.filter((file) => mine.has(portablePath(file)));
  };
}
