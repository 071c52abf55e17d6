// Public functions whose workings load on first use, so that someone who only uses `given` never pays for them.
import { captureSite } from '../steps/site';
import type { WorldState } from '../steps/types/declared';
import type { AnyFunction, Case, CasesOptions, FixtureRow } from './tables/types';
import { declarerFor } from './interface/declarer';

/**
 * Declares one test for each row, titled like `sum(1, 2) → 3`.
 *
 * @example
 * cases(divide, [{ args: [6, 3], returns: 2 }, { args: [1, 0], throws: RangeError }]);
 */
export function cases<Fn extends AnyFunction>(
  fn: Fn,
  rows: Iterable<Case<NoInfer<Fn>>>,
  options?: CasesOptions<NoInfer<Fn>>,
): void {
  const site = captureSite(cases);
  const { it } = declarerFor('cases', site).context;
  (require('./tables/cases') as typeof import('./tables/cases')).declareCases(
    it,
    site,
    fn,
    rows,
    options as CasesOptions<AnyFunction>,
  );
}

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
  return (require('./tables/files') as typeof import('./tables/files')).findFixtures(
    captureSite(filesAt),
    globs,
    options,
  );
}

/**
 * Runs one step a line, with no Mocha. `<NAME>` is filled from `state`, which is also the world. If any line is
 * undefined, nothing runs. Clean-ups run at the end.
 *
 * @returns `state`
 * @example
 * await runScript('Given the targets north, east\nWhen release <VERSION> is unpacked', { VERSION: '1.4.0' });
 */
export async function runScript<State extends object = object>(
  script: string | readonly string[],
  state?: State,
): Promise<State & WorldState> {
  const { prepareScript, linesOf } = require('./scripts/prepare') as typeof import('./scripts/prepare');
  const { performScript } = require('./scripts/perform') as typeof import('./scripts/perform');
  const world = state === undefined ? {} : state;
  await performScript(prepareScript(linesOf(script), '', world), world);
  return world as State & WorldState;
}
