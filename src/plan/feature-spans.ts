import type * as Messages from '@cucumber/messages';
import type { Span } from './spans';
import type { PlannedTest } from './types';

type Tagged = { location: Messages.Location; tags: readonly Messages.Tag[] };

/** The spans of a feature, its rules, scenarios, tables of examples and rows. `tests` are those of its file. */
export function featureSpans(feature: Messages.Feature, tests: PlannedTest[]): Span[] {
  const testsAtLine = new Map(tests.map((test) => [test.line, [test]]));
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
