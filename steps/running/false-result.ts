// Which results count as a failure. The list that `across` gives counts as each of the results in it.
import { shared } from '../shared';

const targetsByResults = shared('targets of across', () => new WeakMap<unknown[], readonly unknown[]>());

/** Marks the list that `across` gives, since a step or a check may return that list as its own result. */
export function markResultsOfAcross(results: unknown[], targets: readonly unknown[]): unknown[] {
  targetsByResults.set(results, targets);
  return results;
}

/** If a result is the list that `across` gave, the target of each item. */
export function targetsOf(result: unknown): readonly unknown[] | undefined {
  return targetsByResults.get(result as unknown[]);
}

/** This fails a `thus`. */
export function isFalse(result: unknown): boolean {
  return targetsOf(result) ? (result as unknown[]).some(isFalse) : result === false;
}

/**
 * Any falsy result but `undefined`. This fails a try of `eventually`, a check and a property, so that both `a === b` and
 * `expect(…)` work in those.
 */
export function isRefusal(result: unknown): boolean {
  return targetsOf(result) ? (result as unknown[]).some(isRefusal) : !result && result !== undefined;
}
