// The rows of an outline have titles such as `Burns #2`. Their values tell a reader which row is which.
import type * as Messages from '@cucumber/messages';
import { isSecretKey, MASK, maskText } from '../../steps/failures/secrets';
import { shorten } from '../../steps/show';
import type { Scenario } from '../gherkin/feature';
import { noteOf, setNote, type Runnable } from '../mocha/runnable';
import { testMark } from './marks';
import type { Observer, Role } from './observers';

const LONGEST_CELL = 40;
const LONGEST_ROW = 120;

interface Row {
  outline: Messages.Scenario;
  headings: readonly Messages.TableCell[];
  cells: readonly Messages.TableCell[];
}

const rowsByDocument = new WeakMap<Messages.GherkinDocument, Map<string, Row>>();

/** Puts the values of each row into its note, just before the reporter hears of its result. */
export function rowNoter(role: Role): Observer | undefined {
  if (role === 'main') return undefined;
  return {
    start(runner) {
      for (const event of ['pass', 'fail', 'pending']) runner.prependListener(event, noteRow);
    },
  };
}

function noteRow(test: Runnable): void {
  const scenario = test.type === 'test' ? testMark(test)?.scenario : undefined;
  const row = scenario?.location.row && showRow(scenario);
  if (row) setNote(test, { steps: [], ...noteOf(test), row });
}

/** Such as `mass: 30, left: 70`. A column that the outline's title already shows is left out. */
function showRow({ document, pickle }: Scenario): string | undefined {
  const row = rowsOf(document).get(pickle.astNodeIds[1] ?? '');
  if (!row) return undefined;
  const values = row.headings.flatMap(({ value: heading }, column) => {
    if (row.outline.name.includes(`<${heading}>`)) return [];
    const cell = row.cells[column]?.value || "''";
    // In a table of fields and values, the name of a secret stands in the cell before it.
    const isSecret = isSecretKey(heading) || (column === 1 && isSecretKey(row.cells[0]?.value));
    return `${heading}: ${isSecret ? MASK : shorten(maskText(cell), LONGEST_CELL)}`;
  });
  return shorten(values.join(', '), LONGEST_ROW).replace(/\p{Cc}/gu, ' ');
}

/** By the id of each row. */
function rowsOf(document: Messages.GherkinDocument): Map<string, Row> {
  let rows = rowsByDocument.get(document);
  if (rows) return rows;
  rows = new Map();
  const children = (document.feature?.children ?? []).flatMap((child) => child.rule?.children ?? [child]);
  for (const outline of children.flatMap(({ scenario }) => scenario ?? [])) {
    for (const { tableHeader, tableBody } of outline.examples) {
      for (const { id, cells } of tableBody) {
        rows.set(id, { outline, headings: tableHeader?.cells ?? [], cells });
      }
    }
  }
  rowsByDocument.set(document, rows);
  return rows;
}
