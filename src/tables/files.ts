import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { codedError, messageOf } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { workingDirectory } from '../../steps/platform';
import { show } from '../../steps/show';
import { captureSite, showPath, showSite, type Site } from '../../steps/site';
import { rootGlob } from '../files/globs';
import { decodeText } from '../text/decode';
import { checkKeys, type Refuse } from './table';
import type { Fixture, FixtureRow } from './types';

/**
 * Rows of files, grouped by what the wildcards matched and sorted by it. A file is read on first use.
 *
 * @param options.cwd where the globs start. Default: the working directory.
 * @example
 * it.each(filesAt({ input: 'data/*.in', output: 'data/*.out' }))('<name>', ({ input, output }) => {});
 */
export function filesAt<Role extends string>(
  globs: Record<Role, string>,
  options?: { cwd?: string | { href: string } },
): FixtureRow<Role>[] {
  return findFixtures(captureSite(filesAt), globs, options);
}

function findFixtures(
  site: Site,
  globs: Record<string, string>,
  options: { cwd?: string | { href: string } } = {},
): FixtureRow<string>[] {
  const refuse: Refuse = (problem) => {
    throw codedError('INVALID_FIXTURES', `filesAt() at ${showSite(site)}: ${problem}.`);
  };
  const roles = typeof globs === 'object' && globs && !Array.isArray(globs) ? Object.entries(globs) : [];
  if (
    roles.length === 0 ||
    roles.some(([role, glob]) => role === 'name' || typeof glob !== 'string' || !glob)
  ) {
    refuse(`it takes globs under any keys but name, such as { input: 'data/*.in' }, but got ${show(globs)}`);
  }
  checkKeys(options, ['cwd'], 'the options', refuse);
  const start = typeof options.cwd === 'object' ? fileURLToPath(options.cwd.href) : (options.cwd ?? '.');
  const cwd = resolve(currentDirectory(), start);

  const found = roles.map(([role, glob]) => ({ role, glob, files: filesByName(glob, cwd, refuse) }));
  const names = [...new Set(found.flatMap(({ files }) => [...files.keys()]))].sort();
  const rows = names.map((name) => ({
    name,
    paths: found.flatMap(({ role, files }) => {
      const path = files.get(name);
      return path === undefined ? [] : [{ role, path }];
    }),
  }));
  const orphans = rows.flatMap(({ name, paths: [first] }) => {
    const lacking = found.filter(({ files }) => !files.has(name));
    const file = showPath(first?.path ?? name);
    return lacking.map(({ role, glob }) => `${file} has no ${role}: no file in ${glob} is named "${name}"`);
  });
  if (orphans.length > 0) refuse(`${orphans.join('.\n')}.\nAdd what is missing, or remove what is left over`);

  return rows.map(({ name, paths }) => {
    const fixtures = Object.fromEntries(paths.map(({ role, path }) => [role, fixture(path, cwd)]));
    return shownAs({ name, ...fixtures }, name) as FixtureRow<string>;
  });
}

function filesByName(glob: string, cwd: string, refuse: Refuse): Map<string, string> {
  const { folder, pattern: written } = rootGlob(glob, cwd);
  // A bracket that starts no `@(a|b)` is part of a name, such as `data (old)`.
  const pattern = written.replace(/(?<![\\@?*+!])\(([^()|]*)\)/g, '\\($1\\)');
  const paths = tinyglobby().globSync(pattern, { cwd: folder, expandDirectories: false, fs: unstubbed });
  if (paths.length === 0) refuse(`no file matches ${glob} in ${cwd}`);

  const partsOf = wildcardReader(pattern.normalize());
  const files = new Map<string, string>();
  for (const path of paths) {
    const file = resolve(folder, path);
    const parts = partsOf(path.normalize());
    if (!parts) {
      refuse(`it cannot tell what the wildcards of ${glob} matched in ${showPath(file)}. Use a simpler glob`);
    }
    const name = parts.join('/');
    const other = files.get(name);
    if (other !== undefined) {
      refuse(`${showPath(other)} and ${showPath(file)} would both be the row "${name}". Rename one`);
    }
    files.set(name, file);
  }
  return files;
}

function fixture(path: string, cwd: string): Fixture {
  let bytes: Buffer | undefined;
  let text: string | undefined;
  const file = {
    path,
    get bytes(): Buffer {
      return (bytes ??= readFixture(path));
    },
    get text(): string {
      return (text ??= decodeText(file.bytes, showPath(path)));
    },
  };
  return shownAs(file, relative(cwd, path).replaceAll(sep, '/'));
}

/** Makes a row or a file show as its name in a title. That is the same on every machine, and reads no file. */
function shownAs<T extends object>(value: T, text: string): T {
  return Object.defineProperty(value, inspect.custom, { value: () => text });
}

/** A part of a glob that stands for several texts: `**`, `*`, `?`, `[a-z]`, `{a,b}`, `@(a|b)`. Or an escape. */
const SPECIAL = /\\.|(?<=^|\/)\*\*\/|[@?*+!]\([^)]*\)|\*+|\?|\[[^\]/]+\]|\{[^{}]*(?:,|\.\.)[^{}]*\}/gu;

/**
 * A function from a path that a glob has found to what its wildcards matched there. Neighbouring wildcards
 * give one part, so that `case-??.in` names a row `01`.
 */
function wildcardReader(glob: string): (path: string) => string[] | undefined {
  let source = '';
  let end = 0;
  let open = false;
  const add = (part: string, wild: boolean): void => {
    if (!part) return;
    if (wild !== open) source += wild ? '(' : ')';
    open = wild;
    source += part;
  };
  for (const { 0: token, index } of glob.matchAll(SPECIAL)) {
    add(escape(glob.slice(end, index)), false);
    end = index + token.length;
    if (token.startsWith('\\')) add(escape(token.slice(1)), false);
    else add(sourceOf(token), true);
  }
  add(escape(glob.slice(end)), false);
  const regexp = new RegExp(`^${source}${open ? ')' : ''}$`, 'su');
  return (path) =>
    regexp
      .exec(path)
      ?.slice(1)
      .map((part) => part.replace(/\/$/, ''))
      .filter(Boolean);
}

/**
 * The regexp for one wildcard. The glob library has accepted the path already, so this only has to find where the
 * wildcard's part ends.
 */
function sourceOf(token: string): string {
  if (token === '**/') return '(?:.*/)?';
  if (token === '?') return '[^/]';
  // Brackets also match themselves.
  if (token.startsWith('[')) return `(?:${escape(token)}|[^/])`;
  if (/^\{[^*?[]*,[^*?[]*\}$/.test(token)) {
    return `(?:${token.slice(1, -1).split(',').map(escape).join('|')})`;
  }
  return token === '**' || token.includes('/') ? '.*' : '[^/]*';
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Taken before a test can stub them. `readFileSync` would not do: it calls whatever `fs.openSync` is by then. */
const unstubbed = { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync };

/** A test file may change the directory before it names its files. If that one is gone, the run's own stands. */
function currentDirectory(): string {
  try {
    return process.cwd();
  } catch {
    return workingDirectory();
  }
}

function readFixture(path: string): Buffer {
  try {
    return readWhole(path);
  } catch (cause) {
    const message =
      `Cannot read ${showPath(path)}, which filesAt() found: ${messageOf(cause)}. ` +
      'A file is read on first use, so use it before a test removes it or mocks the file system.';
    throw codedError('FILE_UNREADABLE', message);
  }
}

function readWhole(path: string): Buffer {
  const descriptor = unstubbed.openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(unstubbed.fstatSync(descriptor).size);
    let length = 0;
    while (length < bytes.length) {
      const count = unstubbed.readSync(descriptor, bytes, length, bytes.length - length, null);
      if (count === 0) break;
      length += count;
    }
    return bytes.subarray(0, length);
  } finally {
    unstubbed.closeSync(descriptor);
  }
}
