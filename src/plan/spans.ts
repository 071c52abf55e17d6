// Which lines of a file belong to which tests, for selecting by `file:line`.
import type * as Messages from '@cucumber/messages';
import { scan, type Token } from '../../steps/scanner';
import { groupBy } from '../text/group-by';
import { suitesAround, type Plan, type PlannedSuite, type PlannedTest } from './types';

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

type Tagged = { location: Messages.Location; tags: readonly Messages.Tag[] };

/** The spans of a feature, its rules, scenarios, tables of examples and rows. `tests` are those of its file. */
export function featureSpans(feature: Messages.Feature, tests: PlannedTest[]): Span[] {
  const testsAtLine = groupBy(tests, (test) => test.line);
  const spans: Span[] = [];
  const add = (node: Tagged, end: number, parts: Span[], own: PlannedTest[] = []): Span => {
    const span = {
      first: node.tags[0]?.location.line ?? node.location.line,
      last: parts.at(-1)?.last ?? end,
      tests: [...own, ...parts.flatMap((part) => part.tests)],
    };
    spans.push(span);
    return span;
  };
  const addRow = ({ location }: Messages.TableRow): Span =>
    add({ location, tags: [] }, location.line, [], testsAtLine.get(location.line));
  const addExamples = (node: Messages.Examples): Span =>
    add(node, (node.tableHeader ?? node).location.line, node.tableBody.map(addRow));
  const addScenario = (node: Messages.Scenario): Span =>
    add(node, lastLineOf(node), node.examples.map(addExamples), testsAtLine.get(node.location.line));
  const addGroup = (node: Messages.Feature | Messages.Rule): Span => {
    const parts = (node.children as Messages.FeatureChild[]).flatMap(({ scenario, rule }) => {
      if (scenario) return addScenario(scenario);
      return rule ? addGroup(rule) : [];
    });
    return add(node, node.location.line, parts);
  };
  addGroup(feature);
  return spans;
}

function lastLineOf({ steps, location }: Messages.Scenario): number {
  const step = steps.at(-1);
  if (!step) return location.line;
  const { dataTable, docString } = step;
  const textLines = docString?.content ? docString.content.split('\n').length : 0;
  return Math.max(
    step.location.line,
    dataTable?.rows.at(-1)?.location.line ?? 0,
    docString ? docString.location.line + textLines + 1 : 0,
  );
}
