import type { PlannedTest } from './types';

/** The lines that declare a suite, a test or a part of a feature, with the tests that it holds. */
export interface Span {
  first: number;
  last: number;
  tests: PlannedTest[];
}

/** The narrowest spans that hold a line. A loop or a table declares several with the same lines. */
export function spansAtLine(spans: Span[], line: number): Span[] {
  const holders = spans.filter(({ first, last }) => first <= line && line <= last);
  const narrowest = holders.reduce((least, { first, last }) => Math.min(least, last - first), Infinity);
  return holders.filter(({ first, last }) => last - first === narrowest);
}
