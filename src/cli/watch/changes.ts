import { readFileSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../../steps/errors';
import { findStepFiles } from '../../declare/step-files';
import type { CommandOptions, MochaCommand } from '../../mocha/command-line';
import { attachmentsFolder, projectFolder } from '../../settings/settings';
import { splitLines } from '../../loading/specs';

export interface Change {
  /** The file's path from the working directory. */
  name: string;
  kind: 'created' | 'edited' | 'removed';
  /** When it happened, in milliseconds since 1970. */
  time: number;
  /** Whether it is a JSON or YAML file that is watched only for its ending. */
  isData: boolean;
}

const CODE = /\.[cm]?[jt]sx?$/i;
const FEATURE_OR_CONFIGURATION =
  /(\.feature(\.md)?|(^|\/)(package\.json|tsconfig[^/]*\.json|\.mocharc\.\w+))$/i;
/** Tests import such files but also write them, so a change to one counts only between runs. */
const DATA = /\.(json|ya?ml)$/i;
/** In milliseconds. Changes that are closer together than this start only one run. */
const QUIET = 100;
/** In bytes. A larger file is not read, and any write to it is a change. */
const MAX_COMPARED = 10 * 1024 * 1024;

/** Watches the project. Resolves, once it does, to a function that stops it. */
export async function watchChanges(
  mocha: MochaCommand,
  options: CommandOptions,
  listener: (changes: Change[]) => void,
): Promise<() => Promise<void>> {
  const { 'watch-files': added = [], 'watch-ignore': ignored = [] } = options;
  const project = projectFolder() ?? process.cwd();
  const roots = rootsOf(project, [...added, ...options._.map((spec) => splitLines(spec)[0])]);
  const attachments = attachmentsFolder();

  const isSource = (path: string): boolean =>
    CODE.test(path) ||
    FEATURE_OR_CONFIGURATION.test(nameOf(path)) ||
    options.extension.some((ending) => path.endsWith(ending.replace(/^\.?/, '.'))) ||
    fits(mocha, path, added);
  const isIgnored = (path: string, stats?: Stats): boolean => {
    if (roots.includes(resolve(path))) return false;
    if (resolve(path) === attachments || fits(mocha, path, ignored)) return true;
    if (/^(node_modules$|\.(?!mocharc\.))/.test(basename(path))) return !fits(mocha, path, added);
    return Boolean(stats?.isFile()) && !isSource(path) && !DATA.test(path);
  };

  // Only a watch pays for loading it.
  const chokidar = await import('chokidar');
  const watcher = chokidar.watch(roots, {
    ignored: isIgnored,
    ignorePermissionErrors: true,
    alwaysStat: true,
  });
  const fingerprints = new Map<string, string>();
  const touched = new Map<string, number>();
  let isReady = false;
  let timer: NodeJS.Timeout | undefined;
  const changeOf = ([path, time]: [string, number]): Change[] => {
    const [before, after] = [fingerprints.get(path), fingerprintOf(path)];
    if (after === before) return [];
    if (after === undefined) fingerprints.delete(path);
    else fingerprints.set(path, after);
    const kind = before === undefined ? 'created' : after === undefined ? 'removed' : 'edited';
    const isData = !isSource(path);
    return isData && kind === 'removed' ? [] : [{ name: nameOf(path), kind, time, isData }];
  };
  watcher.on('all', (event, path, stats) => {
    if (event === 'addDir' || event === 'unlinkDir') return;
    if (!isReady) return void changeOf([path, 0]);
    touched.set(path, stats?.mtimeMs ?? Date.now());
    clearTimeout(timer);
    // The bytes are compared only now, since a file that is written in place is empty for a moment.
    timer = setTimeout(() => {
      const changes = [...touched].flatMap(changeOf);
      touched.clear();
      listener(changes);
    }, QUIET);
  });
  watcher.on('error', (error) => console.error('%s', `Warning: a change may be missed: ${messageOf(error)}`));
  await new Promise<void>((ready) => watcher.once('ready', ready));
  isReady = true;
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}

/** Whether a run would use a new file that no other file names: a spec, a step file, a feature or a configuration. */
export function isInput(mocha: MochaCommand, options: CommandOptions, name: string): boolean {
  if (FEATURE_OR_CONFIGURATION.test(name) || fits(mocha, name, options['watch-files'] ?? [])) return true;
  const specs = options._.length > 0 ? options._.map((spec) => splitLines(spec)[0]) : ['test'];
  try {
    return fits(mocha, name, [...specs, ...findStepFiles()]);
  } catch {
    // The setting `steps` matches nothing, which the next run will say.
    return true;
  }
}

function fits(mocha: MochaCommand, path: string, patterns: string[]): boolean {
  return patterns
    .map(nameOf)
    .some((glob) => [glob || '**', `${glob}/**`].some((each) => mocha.matches(nameOf(path), each)));
}

/** Equal for equal bytes. Undefined for a file that is gone. */
function fingerprintOf(path: string): string | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_COMPARED) return `${stats.size} ${stats.mtimeMs}`;
    // Loaded here, since `test` without --watch should not wait for it.
    return process.getBuiltinModule('node:crypto').hash('sha256', readFileSync(path));
  } catch {
    return undefined;
  }
}

/** The folders to watch: the project's, and the start of each glob, which may be outside it or in an ignored folder. */
function rootsOf(project: string, globs: string[]): string[] {
  const starts = globs.map((glob) => {
    const magic = glob.search(/[*?[{(]/);
    return resolve(magic < 0 ? glob : dirname(`${glob.slice(0, magic)}x`));
  });
  const isPassedOver = (start: string): boolean =>
    /(^|[\\/])(\.|node_modules\b)/.test(relative(project, start));
  return [...new Set([project, ...starts.filter(isPassedOver)])];
}

function nameOf(path: string): string {
  return relative('', path).replaceAll(sep, '/');
}
