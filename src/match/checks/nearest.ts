import type { Path } from '../../../steps/equality/path';
import type { Trial } from './run';

/** A failed trial, and the place of the value that was tried. */
export interface Miss {
  readonly trial: Trial;
  readonly at: Path;
}

/** Whether the value is of the right sort, and wrong only somewhere inside. */
export function failsInside({ trial, at }: Miss): boolean {
  return trial.checks.every((check) => check.passed || check.at !== at);
}

/** Higher is nearer: most checks passed, then a value of the right sort, then fewest mismatches. */
function nearness(miss: Miss): number {
  const passes = miss.trial.checks.filter((check) => check.passed).length;
  const failures = miss.trial.checks.length - passes;
  return passes + (failsInside(miss) ? 0.5 : 0) + 0.25 / Math.max(failures, 1);
}

/** The first of the misses that came closest to matching. */
export function nearest<T extends Miss>(misses: Iterable<T>): T | undefined {
  let best: T | undefined;
  let bestScore = -1;
  for (const miss of misses) {
    const score = nearness(miss);
    if (score > bestScore) [best, bestScore] = [miss, score];
  }
  return best;
}
