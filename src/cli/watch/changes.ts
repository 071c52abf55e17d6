import type { Stats } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../../steps/errors';
import type { CommandOptions, MochaCommand } from '../../mocha/command-line';
import { attachmentsFolder, projectFolder } from '../../settings/settings';
import { splitLines } from '../../project/specs';

export interface ChangeListener {
  /** Whether a file that was modified at this time may be a run's own output. */
  isOutput(modified: number): boolean;
  changed(name: string): void;
}

const SOURCE = /(\.([cm]?[jt]sx?|feature(\.md)?)|(^|\/)(package\.json|tsconfig[^/]*\.json|\.mocharc\.\w+))$/i;
/** Tests both import these and write them. */
const DATA = /\.(json|ya?ml)$/i;
/** In milliseconds. Saving several files, or one in several writes, is one change. */
const QUIET = 100;

/** Watches the project. Resolves, once it does, to a function that stops it. */
export async function watchChanges(
  mocha: MochaCommand,
  options: CommandOptions,
  listener: ChangeListener,
): Promise<() => Promise<void>> {
  const { 'watch-files': added = [], 'watch-ignore': ignored = [] } = options;
  const project = projectFolder() ?? process.cwd();
  const roots = rootsOf(project, [...added, ...options._.map((spec) => splitLines(spec)[0])]);
  const attachments = attachmentsFolder();

  const fits = (path: string, patterns: string[]): boolean =>
    patterns
      .map(nameOf)
      .some((glob) => [glob, `${glob}/**`].some((each) => mocha.matches(nameOf(path), each)));
  const isSource = (path: string): boolean =>
    SOURCE.test(nameOf(path)) ||
    options.extension.some((ending) => path.endsWith(ending.replace(/^\.?/, '.'))) ||
    fits(path, added);
  const isIgnored = (path: string, stats?: Stats): boolean => {
    if (roots.includes(resolve(path))) return false;
    if (resolve(path) === attachments || fits(path, ignored)) return true;
    if (/^(node_modules$|\.(?!mocharc\.))/.test(basename(path))) return !fits(path, added);
    return Boolean(stats?.isFile()) && !isSource(path) && !DATA.test(path);
  };

  // Only a watch pays for loading it.
  const chokidar = await import('chokidar');
  const watcher = chokidar.watch(roots, {
    ignored: isIgnored,
    ignoreInitial: true,
    ignorePermissionErrors: true,
    alwaysStat: true,
  });
  let timer: NodeJS.Timeout | undefined;
  watcher.on('all', (event, path, stats) => {
    if (event === 'addDir' || event === 'unlinkDir') return;
    if (!isSource(path) && (!stats || listener.isOutput(stats.mtimeMs))) return;
    clearTimeout(timer);
    timer = setTimeout(() => listener.changed(nameOf(path)), QUIET);
  });
  watcher.on('error', (error) => console.error('%s', `Warning: a change may be missed: ${messageOf(error)}`));
  await new Promise<void>((ready) => watcher.once('ready', ready));
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}

/** The project, and where each glob starts, since that may be outside the project or in a folder that is passed over. */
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
