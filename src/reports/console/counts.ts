// The counts at the end of a run.

type Base = typeof Mocha.reporters.Base;

interface Counts {
  passing: number;
  /** These count as passing too. */
  knownFailing: number;
  /** These count as passing too. */
  flaky: number;
  pending: number;
  notRun: number;
  failing: number;
}

/** Such as `3 passing` and `1 failing`, in colour. Only the count of passing tests is shown when it is 0. */
export function showCounts(Base: Base, counts: Counts): string[] {
  const others = [
    [counts.knownFailing, 'known failing', 'bright yellow'],
    [counts.flaky, 'flaky', 'bright yellow'],
    [counts.pending, 'pending', 'pending'],
    [counts.notRun, 'not run', 'fail'],
    [counts.failing, 'failing', 'fail'],
  ] as const;
  return [
    Base.color('green', `${counts.passing} passing`),
    ...others
      .filter(([count]) => count > 0)
      .map(([count, words, colour]) => Base.color(colour, `${count} ${words}`)),
  ];
}
