// Which results of a step count as `false`.
import { shared } from '../shared';

const resultsOfAcross = shared('results of across', () => new WeakSet<unknown[]>());

/** Marks the list that `across` gives, since a step may return that list as its own result. */
export function markResultsOfAcross(results: unknown[]): unknown[] {
  resultsOfAcross.add(results);
  return results;
}

/** Whether a result is `false`, or is that of an `across` with a target that returned `false`. */
export function isFalse(result: unknown): boolean {
  return (
    result === false || (resultsOfAcross.has(result as unknown[]) && (result as unknown[]).some(isFalse))
  );
}
