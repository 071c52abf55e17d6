import { realpathSync } from 'node:fs';
import jsTokens from 'js-tokens';
import { fs } from '../../steps/platform';
import { placeOf } from '../run/places';
import type { Span } from './spans';
import { testsIn } from './tree';

type Lines = Pick<Span, 'first' | 'last'>;

/** The spans of what a file of code declares. A stack gives one line of each call, and the source gives the rest. */
export function codeSpans(root: Mocha.Suite, file: string): Span[] {
  const calls = callsIn(fs.readFileSync(file, 'utf8'), /x$/.test(file));
  // A stack names a file by its real path.
  const paths = [file, realpathSync(file)];
  const spans: Span[] = [];
  const add = (declared: Mocha.Suite | Mocha.Test): void => {
    const place = placeOf(declared);
    if (!place || !paths.includes(place.file)) return;
    const lines = calls.get(place.line) ?? { first: place.line, last: place.line };
    spans.push({ ...lines, tests: 'tests' in declared ? testsIn(declared) : [declared] });
  };
  const visit = (suite: Mocha.Suite): void => {
    for (const declared of [...suite.tests, ...suite.suites]) if (declared.file === file) add(declared);
    suite.suites.forEach(visit);
  };
  visit(root);
  return spans;
}

/** By each line on which a call's name or opening bracket stands, the lines of the widest such call. */
function callsIn(code: string, jsx = false): Map<number, Lines> {
  const calls = new Map<number, Lines>();
  const open: { first: number; bracket: number }[] = [];
  let line = 1;
  /** Where the callee starts, should a bracket come next. For `it.each(rows)(…)` that is at `each`. */
  let callee = 1;
  for (const { type, value } of jsTokens(code, { jsx })) {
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
