/** The lines that declare a suite, a test or a part of a feature, with the tests that it holds. */
export interface Span {
  first: number;
  last: number;
  tests: Mocha.Test[];
}

/** The tests of the narrowest spans that hold a line. A loop or a table declares several with the same lines. */
export function testsAtLine(spans: Span[], line: number): Mocha.Test[] {
  const holders = spans.filter(({ first, last }) => first <= line && line <= last);
  const narrowest = holders.reduce((least, { first, last }) => Math.min(least, last - first), Infinity);
  return holders.filter(({ first, last }) => last - first === narrowest).flatMap(({ tests }) => tests);
}
