import { hash } from 'node:crypto';
import { readFileSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../../steps/errors';
import { isCode } from '../../declare/imports';
import { findStepFiles } from '../../declare/step-files';
import type { CommandOptions, MochaCommand } from '../../mocha/command-line';
import { realPath } from '../../plan/paths';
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
  /** For code that is not too large. */
  textBefore: string | undefined;
}

const FEATURE_OR_CONFIGURATION =
  /(\.feature(\.md)?|(^|\/)(package\.json|tsconfig[^/]*\.json|\.mocharc\.\w+))$/i;
/** Tests import such files but also write them, so a change to one counts only between runs. */
const DATA = /\.(json|ya?ml)$/i;
/**
 * In milliseconds after the latest event: when the files are looked at. Changes that are closer together than the first
 * start only one run. The second finds a write for which chokidar sends no event, since it came soon after another.
 */
const LOOKS = [15, 100];
/** In bytes. A larger file is not read, and any write to it is a change. */
const MAX_COMPARED = 10 * 1024 * 1024;

export interface Watcher {
  /** Watches these files too, if they lie outside the project, as in another package of a workspace. */
  add(files: string[]): void;
  close(): Promise<void>;
}

/** Watches the project. Resolves once it does. */
export async function watchChanges(
  mocha: MochaCommand,
  options: CommandOptions,
  listener: (changes: Change[]) => void,
): Promise<Watcher> {
  const { 'watch-files': added = [], 'watch-ignore': ignored = [] } = options;
  const project = projectFolder() ?? process.cwd();
  const roots = rootsOf(project, [...added, ...options._.map((spec) => splitLines(spec)[0])]);
  const attachments = attachmentsFolder();

  const isSource = (path: string): boolean =>
    isCode(path) ||
    FEATURE_OR_CONFIGURATION.test(nameOf(path)) ||
    options.extension.some((ending) => path.endsWith(ending.replace(/^\.?/, '.'))) ||
    fits(mocha, path, added);
  const isIgnored = (path: string, stats?: Stats): boolean => {
    if (roots.includes(resolve(path))) return false;
    if (resolve(path) === attachments || fits(mocha, path, ignored)) return true;
    if (/^(node_modules$|\.(?!mocharc\.))/.test(basename(path))) return !fits(mocha, path, added);
    return Boolean(stats?.isFile()) && !isSource(path) && !DATA.test(path);
  };

  const chokidar = await import('chokidar');
  const watcher = chokidar.watch(roots, {
    ignored: isIgnored,
    ignorePermissionErrors: true,
    alwaysStat: true,
  });
  const contents = new Map<string, Content>();
  const touched = new Set<string>();
  let isReady = false;
  let timers: NodeJS.Timeout[] = [];
  const changeOf = (path: string): Change[] => {
    const [before, after] = [contents.get(path), contentOf(path)];
    if (after?.fingerprint === before?.fingerprint) return [];
    if (after) contents.set(path, after);
    else contents.delete(path);
    const kind = !before ? 'created' : after ? 'edited' : 'removed';
    const time = after?.time ?? Date.now();
    return [{ name: nameOf(path), kind, time, isData: !isSource(path), textBefore: before?.text }];
  };
  const look = (isLast: boolean): void => {
    // A file that is saved is empty or gone for a moment.
    const settled = [...touched].filter((path) => isLast || contentOf(path)?.size);
    if (isLast) touched.clear();
    listener(settled.flatMap(changeOf));
  };
  watcher.on('all', (event, path) => {
    if (event === 'addDir' || event === 'unlinkDir') return;
    if (!isReady) return void changeOf(path);
    touched.add(path);
    timers.forEach(clearTimeout);
    timers = LOOKS.map((delay) => setTimeout(look, delay, delay === LOOKS.at(-1)));
  });
  watcher.on('error', (error) => console.error('%s', `Warning: a change may be missed: ${messageOf(error)}`));
  await new Promise<void>((ready) => watcher.once('ready', ready));
  isReady = true;
  const inside = realPath(project) + sep;
  return {
    add(files) {
      const others = files.filter((file) => !file.startsWith(inside) && !contents.has(file));
      others.forEach(changeOf);
      watcher.add(others);
    },
    close() {
      timers.forEach(clearTimeout);
      return watcher.close();
    },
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

interface Content {
  /** Equal for equal bytes. */
  fingerprint: string;
  size: number;
  time: number;
  text?: string;
}

/** Undefined for a file that is gone. */
function contentOf(path: string): Content | undefined {
  try {
    const stats = statSync(path);
    const { size, mtimeMs: time } = stats;
    if (!stats.isFile() || size > MAX_COMPARED) return { fingerprint: `${size} ${time}`, size, time };
    const bytes = readFileSync(path);
    return {
      fingerprint: hash('sha256', bytes),
      size,
      time,
      text: isCode(path) ? bytes.toString() : undefined,
    };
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
