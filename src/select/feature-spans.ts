import type * as Messages from '@cucumber/messages';
import { testMark } from '../run/marks';
import type { Span } from './spans';

type Tagged = { location: Messages.Location; tags: readonly Messages.Tag[] };

/** The spans of a feature, its rules, scenarios, tables of examples and rows, from the tests of its file. */
export function featureSpans(tests: Mocha.Test[]): Span[] {
  let feature: Messages.Feature | undefined;
  /** By the id of a scenario or of a row. */
  const testsOfNode = new Map<string | undefined, Mocha.Test[]>();
  for (const test of tests) {
    const scenario = testMark(test)?.scenario;
    feature ??= scenario?.document.feature;
    testsOfNode.set(scenario?.pickle.astNodeIds.at(-1), [test]);
  }

  const spans: Span[] = [];
  const add = (node: Tagged, end: number, parts: Span[], own: Mocha.Test[] = []): Span => {
    const span = {
      first: node.tags[0]?.location.line ?? node.location.line,
      last: parts.at(-1)?.last ?? end,
      tests: [...own, ...parts.flatMap((part) => part.tests)],
    };
    spans.push(span);
    return span;
  };
  const addRow = ({ location, id }: Messages.TableRow): Span =>
    add({ location, tags: [] }, location.line, [], testsOfNode.get(id));
  const addExamples = (node: Messages.Examples): Span =>
    add(node, (node.tableHeader ?? node).location.line, node.tableBody.map(addRow));
  const addScenario = (node: Messages.Scenario): Span =>
    add(node, lastLineOf(node), node.examples.map(addExamples), testsOfNode.get(node.id));
  const addGroup = (node: Messages.Feature | Messages.Rule): Span => {
    const parts = (node.children as Messages.FeatureChild[]).flatMap(({ scenario, rule }) => {
      if (scenario) return addScenario(scenario);
      return rule ? addGroup(rule) : [];
    });
    return add(node, node.location.line, parts);
  };
  if (feature) addGroup(feature);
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
