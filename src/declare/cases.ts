import { captureSite } from '../../steps/site';
import { declareCases } from '../tables/cases';
import type { AnyFunction, Case, CasesOptions } from '../tables/types';
import { builderFor } from './suite-builder';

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
  const { it } = builderFor('cases', site).context;
  declareCases(it, site, fn, rows, options as CasesOptions<AnyFunction>);
}
