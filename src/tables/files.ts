import { captureSite } from '../../steps/site';
import { findFixtures } from './find-fixtures';
import type { FixtureRow } from './types';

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
