import type { MochaModule, RunOptions } from '../mocha/host';
import { reduceError } from './kept-error';

/**
 * Has every error masked and cut before a reporter hears of it. Call this before the observers start: their listeners
 * then come first, and the record gets the values as they were thrown.
 */
export function prepareFailures(host: MochaModule, runner: Mocha.Runner, options: RunOptions): void {
  const { maxDiffSize } = (options as { reporterOption?: { maxDiffSize?: unknown } }).reporterOption ?? {};
  // To Mocha, 0 is no limit.
  const limit = Number(maxDiffSize) >= 0 ? Number(maxDiffSize) || Infinity : undefined;
  const reduce = (_runnable: unknown, error: Error): void => reduceError(host, error, limit);
  runner.prependListener('fail', reduce).prependListener('retry', reduce);
}
