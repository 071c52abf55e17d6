import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CommandOptions, MochaCommand } from '../mocha/command-line';
import type { NamedFile } from '../select/request';
import { featuresUnder } from './features';
import { CommandError } from './command-error';

/** Parts `a.feature:4:9` into its path and its lines. A file whose own name ends like a line keeps that ending. */
export function splitLines(spec: string, exists: (path: string) => boolean = existsSync): [string, number[]] {
  const lines: number[] = [];
  let path = spec;
  for (let end = /.:(\d+)$/.exec(path); end && !exists(path); end = /.:(\d+)$/.exec(path)) {
    lines.unshift(Number(end[1]));
    path = path.slice(0, end.index + 1);
  }
  return [path, lines];
}

/** The files that were named on the command line, as Mocha spells them. Mocha would only warn of a missing one. */
export function findNamed(mocha: MochaCommand, options: CommandOptions, specs: string[]): NamedFile[] {
  const named = new Map<string, NamedFile>();
  const entryOf = (file: string): NamedFile => {
    const entry = named.get(resolve(file)) ?? { file, whole: false, lines: [] };
    named.set(resolve(file), entry);
    return entry;
  };
  for (const spec of specs) {
    const [path, lines] = splitLines(spec);
    if (lines.length > 0) {
      if (!existsSync(path) || !statSync(path).isFile()) {
        throw new CommandError(`${spec} selects nothing: there is no file ${path}.`, 1);
      }
      entryOf(path).lines.push(...lines);
      continue;
    }
    const files = filesOf(mocha, options, spec);
    if (files.length === 0) throw new CommandError(`No test file matches ${JSON.stringify(spec)}.`, 1);
    for (const file of files) entryOf(file).whole = true;
  }
  return [...named.values()];
}

/** The files of the specs in Mocha's configuration. One with no match stays, for Mocha to speak of. */
export function findConfigured(mocha: MochaCommand, options: CommandOptions, specs: string[]): string[] {
  return specs.flatMap((spec) => {
    const files = filesOf(mocha, options, spec);
    return files.length > 0 ? files : [spec];
  });
}

function filesOf(mocha: MochaCommand, options: CommandOptions, spec: string): string[] {
  return distinct([...mocha.lookupFiles(spec, options), ...featuresUnder(spec)]);
}

/** Mocha would declare a feature once for each time that it is listed. */
export function distinct(files: string[]): string[] {
  const byPath = new Map<string, string>();
  for (const file of files) if (!byPath.has(resolve(file))) byPath.set(resolve(file), file);
  return [...byPath.values()];
}
