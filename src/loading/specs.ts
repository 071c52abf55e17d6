// Which files a project's specs stand for.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { isFeatureFile } from '../gherkin/file-names';
import type { CommandOptions, MochaCommand } from '../mocha/command-line';
import { realPath } from '../plan/paths';
import type { NamedFile } from '../plan/request';
import { projectFolder } from '../settings/settings';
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

/** A file that was named on the command line. */
export interface NamedSpec extends NamedFile {
  /** As it was written. Mocha's `ignore` is matched against this, and not against the real path. */
  spelling: string;
}

/** The files that were named on the command line. Throws for one that is missing or ignored, where Mocha would go on. */
export function findNamed(mocha: MochaCommand, options: CommandOptions, specs: string[]): NamedSpec[] {
  const named = new Map<string, NamedSpec>();
  const entryOf = (spelling: string): NamedSpec => {
    const file = realPath(spelling);
    const entry = named.get(file) ?? { file, spelling, whole: false, lines: [] };
    named.set(file, entry);
    return entry;
  };
  for (const spec of specs) {
    const [path, lines] = splitLines(spec);
    if (lines.length > 0 && !(existsSync(path) && statSync(path).isFile())) {
      throw new CommandError(`${spec} selects nothing: there is no file ${path}.`, 1);
    }
    const found = lines.length > 0 ? [path] : filesOf(mocha, options, spec);
    if (found.length === 0) throw new CommandError(`No test file matches ${JSON.stringify(spec)}.`, 1);
    const files = found.filter((file) => !mocha.ignores(file, options));
    // A shell's glob brings declaration files along, and they hold no code.
    if (files.length === 0 && !/\.d\.[cm]?ts$/.test(path)) {
      throw new CommandError(
        `${spec} selects nothing: Mocha is told to ignore it. Take it out of "ignore", or do not name it.`,
        1,
      );
    }
    for (const entry of files.map(entryOf)) {
      entry.whole ||= lines.length === 0;
      entry.lines.push(...lines);
    }
  }
  if (specs.length > 0 && named.size === 0) {
    throw new CommandError('None of the named files can hold a test.', 1);
  }
  return [...named.values()];
}

/** The files of the specs in Mocha's configuration. A spec with no match stays as it is, so that Mocha warns of it. */
export function findConfigured(mocha: MochaCommand, options: CommandOptions, specs: string[]): string[] {
  return specs.flatMap((spec) => {
    let files = filesOf(mocha, options, spec);
    // Mocha finds its configuration from a subfolder too, but reads the specs in it from the working directory.
    const up = relative('', projectFolder() ?? '');
    if (files.length === 0 && up) files = filesOf(mocha, options, `${up}/${spec}`);
    return files.length > 0 ? files.filter((file) => !mocha.ignores(file, options)) : [spec];
  });
}

function filesOf(mocha: MochaCommand, options: CommandOptions, spec: string): string[] {
  const lookUp = (path: string): string[] => mocha.lookupFiles(path, { ...options, recursive: false });
  if (!options.recursive || !isFolder(spec)) return distinct([...lookUp(spec), ...featuresUnder(spec)]);
  // Mocha's own search would go round a loop of links until the system refused.
  const all = filesUnder(spec);
  const taken = new Set([...new Set(all.map((file) => dirname(file)))].flatMap(lookUp));
  return distinct([...all.filter((file) => taken.has(file)), ...featuresUnder(spec)]);
}

/** Each file once, under the first of its names. */
export function distinct(files: string[]): string[] {
  const byPath = new Map<string, string>();
  for (const file of files) {
    const path = realPath(file);
    if (!byPath.has(path)) byPath.set(path, file);
  }
  return [...byPath.values()];
}

/**
 * The features in a folder, at any depth, and none for any other spec. Mocha's `--recursive` would also run each
 * script that lies among them.
 */
function featuresUnder(spec: string): string[] {
  return filesUnder(spec, (name) => !name.startsWith('.') && name !== 'node_modules').filter(isFeatureFile);
}

/**
 * For a run with no named file: one line if the folder `features` has features that are not among its files.
 *
 * @param isIgnored tells the features that are left out on purpose
 */
export function noteOnLeftOutFeatures(
  files: string[],
  isIgnored: (file: string) => boolean,
): string | undefined {
  const folder = relative('', join(projectFolder() ?? '', 'features'));
  const features = featuresUnder(folder);
  const covered = new Set(features.length > 0 ? files.map(realPath) : []);
  const [first, ...others] = features.filter((file) => !covered.has(realPath(file)) && !isIgnored(file));
  if (first === undefined) return undefined;
  const subject = others.length > 0 ? `${first} and ${others.length} more in ${folder} are` : `${first} is`;
  return `${subject} left out. Name the folder ${folder}, or add it to "spec" in Mocha's configuration.`;
}

/**
 * The files in a folder, at any depth, in the order of their names. A link to a folder is followed, and each folder is
 * read once, so a loop of links ends. There are none for a path that is no folder.
 *
 * @param takes chooses files and folders by their names
 */
function filesUnder(folder: string, takes: (name: string) => boolean = () => true): string[] {
  const seen = new Set<string>();
  const visit = (path: string): string[] => {
    const real = realPath(path);
    if (seen.has(real)) return [];
    seen.add(real);
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => takes(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const inner = join(path, entry.name);
        return entry.isDirectory() || (entry.isSymbolicLink() && isFolder(inner)) ? visit(inner) : [inner];
      });
  };
  return isFolder(folder) ? visit(folder) : [];
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
