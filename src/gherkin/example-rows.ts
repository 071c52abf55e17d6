import type * as Messages from '@cucumber/messages';

/** One row of the examples of an outline. */
export interface ExampleRow {
  outline: Messages.Scenario;
  row: Messages.TableRow;
  headings: readonly Messages.TableCell[];
  cells: readonly Messages.TableCell[];
}

const rowsByDocument = new WeakMap<Messages.GherkinDocument, Map<string, ExampleRow>>();

/** Undefined for a scenario that is no row of an outline. */
export function exampleRowOf(
  document: Messages.GherkinDocument,
  pickle: Messages.Pickle,
): ExampleRow | undefined {
  const [, id] = pickle.astNodeIds;
  return id === undefined ? undefined : rowsOf(document).get(id);
}

function rowsOf(document: Messages.GherkinDocument): Map<string, ExampleRow> {
  let rows = rowsByDocument.get(document);
  if (rows) return rows;
  rows = new Map();
  const children = (document.feature?.children ?? []).flatMap((child) => child.rule?.children ?? [child]);
  for (const outline of children.flatMap(({ scenario }) => scenario ?? [])) {
    for (const { tableHeader, tableBody } of outline.examples) {
      for (const row of tableBody) {
        rows.set(row.id, { outline, row, headings: tableHeader?.cells ?? [], cells: row.cells });
      }
    }
  }
  rowsByDocument.set(document, rows);
  return rows;
}
