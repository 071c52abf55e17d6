import type * as Messages from '@cucumber/messages';
import type { Scenario } from '../gherkin/feature';
import { suiteMark, testMark } from '../run/marks';
import { rowNameOf } from '../text/titles';

/** What a suite or test adds to an id. It is the title, without the number that equal titles get, and a row's values. */
export function nameOf(declared: Mocha.Suite | Mocha.Test): string {
  const own =
    'type' in declared ? scenarioNameOf(testMark(declared)?.scenario) : suiteMark(declared).feature?.name;
  return own ?? rowNameOf(declared) ?? declared.title;
}

function scenarioNameOf(scenario: Scenario | undefined): string | undefined {
  if (!scenario) return undefined;
  const { name, astNodeIds } = scenario.pickle;
  const values = astNodeIds[1] === undefined ? undefined : rowsOf(scenario.document).get(astNodeIds[1]);
  return values ? JSON.stringify([name, values]) : name;
}

const rowsByDocument = new WeakMap<Messages.GherkinDocument, Map<string, string[]>>();

/** The values of each row of examples, by the id of its node. They are sorted by column, so columns may be moved. */
function rowsOf(document: Messages.GherkinDocument): Map<string, string[]> {
  const known = rowsByDocument.get(document);
  if (known) return known;
  const rows = new Map<string, string[]>();
  const children = (document.feature?.children ?? []).flatMap((child) => child.rule?.children ?? child);
  for (const { tableHeader, tableBody } of children.flatMap(({ scenario }) => scenario?.examples ?? [])) {
    for (const { id, cells } of tableBody) {
      rows.set(id, cells.map(({ value }, at) => `${tableHeader?.cells[at]?.value}=${value}`).sort());
    }
  }
  rowsByDocument.set(document, rows);
  return rows;
}
