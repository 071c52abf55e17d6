import { tokensOf } from '../../steps/libraries';
import type { Span } from './spans';
import { suitesAround, type Plan, type PlannedSuite, type PlannedTest } from './types';

type Lines = Pick<Span, 'first' | 'last'>;

/** The spans of what a file of code declares. The plan has one line of each call, and the source gives the rest. */
export function codeSpans({ suites, tests }: Plan, file: string, source: string): Span[] {
  const calls = callsIn(source, /x$/.test(file));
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
function callsIn(code: string, jsx = false): Map<number, Lines> {
  const calls = new Map<number, Lines>();
  const open: { first: number; bracket: number }[] = [];
  let line = 1;
  /** Where the callee starts, should a bracket come next. For `it.each(rows)(…)` that is at `each`. */
  let callee = 1;
  for (const { type, value } of tokensOf(code, jsx)) {
    const isBracket = type === 'Punctuator' && (value === '(' || value === ')');
    if (isBracket && value === '(') {
      open.push({ first: callee, bracket: line });
      callee = line;
    } else if (isBracket) {
      const { first, bracket } = open.pop() ?? { first: line, bracket: line };
      for (const key of [first, bracket]) {
        calls.set(key, { first: Math.min(first, calls.get(key)?.first ?? first), last: line });
      }
      callee = first;
    } else if (!/Comment|WhiteSpace|LineTerminator/.test(type)) {
      callee = line;
    }
    line += value.match(/\r\n?|\n/g)?.length ?? 0;
  }
  return calls;
}
