import { isAbsolute, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { codedError } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { show } from '../../steps/show';
import { showPath, showSite, type Site } from '../../steps/site';
import { decodeText } from '../text/decode';
import { currentDirectory, readFixture, unstubbed } from './disk';
import { checkKeys, type Refuse } from './table';
import type { Fixture, FixtureRow } from './types';
import { wildcardReader } from './wildcards';

export function findFixtures(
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
  // A bracket that starts no `@(a|b)` is part of a name, such as `data (old)`.
  const pattern = posix.normalize(glob).replace(/(?<![\\@?*+!])\(([^()|]*)\)/g, '\\($1\\)');
  const paths = tinyglobby().globSync(pattern, {
    cwd,
    absolute: isAbsolute(glob),
    expandDirectories: false,
    fs: unstubbed,
  });
  if (paths.length === 0) refuse(`no file matches ${glob} in ${cwd}`);

  const partsOf = wildcardReader(pattern.normalize());
  const files = new Map<string, string>();
  for (const path of paths) {
    // `../here/a` is found as `a`, so the path is also tried as the glob spells it.
    const up = /^(\.\.\/)+/.exec(pattern)?.[0] ?? '';
    const spelt = up + posix.relative(posix.resolve(cwd, up), posix.resolve(cwd, path));
    const parts = partsOf(path.normalize()) ?? partsOf(spelt.normalize());
    if (!parts) refuse(`it cannot tell what the wildcards of ${glob} matched in ${path}. Use a simpler glob`);
    const name = parts.join('/');
    const other = files.get(name);
    if (other !== undefined) {
      refuse(`${showPath(other)} and ${path} would both be the row "${name}". Rename one`);
    }
    files.set(name, resolve(cwd, path));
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
  return shownAs(file, posix.relative(cwd, path));
}

/** In a title, a row or file is its name: the same on every machine, and no reason to read it. */
function shownAs<T extends object>(value: T, text: string): T {
  return Object.defineProperty(value, inspect.custom, { value: () => text });
}
