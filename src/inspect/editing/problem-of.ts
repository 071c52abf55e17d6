import { isMistake, type Warning } from '../../../steps/warnings';
import type { Problem, Range } from './types';

/** An editor shows a mistake as an error. */
export function problemOf({ code, message }: Warning, range: Range): Problem {
  return { range, kind: isMistake({ code }) ? 'error' : 'warning', code, message };
}
