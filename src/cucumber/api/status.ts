import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };

/**
 * How a step or hook has ended, from the best to the worst.
 *
 * @example
 * After(function ({ result }) { if (result?.status === Status.FAILED) this.log(this.lastResponse); });
 */
export const Status = {
  UNKNOWN: 'UNKNOWN',
  PASSED: 'PASSED',
  SKIPPED: 'SKIPPED',
  PENDING: 'PENDING',
  UNDEFINED: 'UNDEFINED',
  AMBIGUOUS: 'AMBIGUOUS',
  FAILED: 'FAILED',
} as unknown as typeof Messages.TestStepResultStatus;

export type Status = Messages.TestStepResultStatus;
