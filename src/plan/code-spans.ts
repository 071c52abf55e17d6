import { scan, type Token } from '../../steps/scanner';
import type { Span } from './spans';
import { suitesAround, type Plan, type PlannedSuite, type PlannedTest } from './types';

type Lines = Pick<Span, 'first' | 'last'>;

/** The spans of what a file of code declares. The plan has one line of each call, and the source gives the rest. */
export function codeSpans({ suites, tests }: Plan, file: string, source: string): Span[] {
  const calls = callsIn(scan(source, file));
  const isHere = (declared: PlannedSuite | PlannedTest): boolean =>
    declared.file === file && declared.line > 0;
  const spanOf = ({ line }: PlannedSuite | PlannedTest, held: PlannedTest[]): Span => ({
    ...(calls.get(line) ?? { first: line, last: line }),
    tests: held,
  });
  const ofSuites = new Map(suites.filter(isHere).map((suite) => [suite, spanOf(suite, [])]));
  for (const test of tests) for (const suite of suitesAround(test)) ofSuites.get(suite)?.tests.push(test);
  return [...ofSuites.values(), ...tests.filter(isHere).map((test) => spanOf(test, [test]))];
}

/** By each line on which a call's name or opening bracket stands, the lines of the widest such call. */
function callsIn(tokens: Token[]): Map<number, Lines> {
  const calls = new Map<number, Lines>();
  /** By the index of its closing bracket, the first line of each call. */
  const starts = new Map<number, number>();
  for (const [at, { raw, line, end = at }] of tokens.entries()) {
    if (raw !== '(') continue;
    // The second call of `it.each(rows)(…)` starts at `each`, as the first does.
    const first = starts.get(at - 1) ?? tokens[at - 1]?.line ?? line;
    const last = tokens[end]?.line ?? line;
    starts.set(end, first);
    for (const key of [first, line]) {
      const known = calls.get(key) ?? { first, last };
      calls.set(key, { first: Math.min(first, known.first), last: Math.max(last, known.last) });
    }
  }
  return calls;
}
