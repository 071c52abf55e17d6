import { codedError } from '../../steps/errors';
import { show } from '../../steps/show';

export interface SnapshotOptions {
  /** Tells the snapshots of one test apart. Default: a count. */
  name?: string;
  /** For a PNG, the share of its pixels that may differ, from 0 to 1. Default: 0. */
  tolerance?: number;
}

export function checkOptions(options: unknown): void {
  const isValid = ([key, value]: [string, unknown]): boolean =>
    key === 'name'
      ? value === undefined || (typeof value === 'string' && value !== '')
      : key === 'tolerance' &&
        (value === undefined || (typeof value === 'number' && value >= 0 && value < 1));
  if (typeof options === 'object' && options && Object.entries(options).every(isValid)) return;
  const message = `matchSnapshot() takes { name: a text, tolerance: a share from 0 to below 1 }, but got ${show(options)}.`;
  throw codedError('INVALID_ARGUMENT', message, TypeError);
}
