import type * as Messages from '@cucumber/messages';
import { showMasked } from '../../steps/failures/data';
import type { Scenario } from '../gherkin/feature';
import { plainText } from './text';

type Row = [headings: readonly Messages.TableCell[], cells: readonly Messages.TableCell[]];

/** For each document, its rows of examples by their lines. */
const rows = new WeakMap<Messages.GherkinDocument, Map<number, Row>>();

/** The values of an outline's row, such as `item: 'mug', total: '8'`, with secrets masked. */
export function exampleOf({ document, location }: Scenario): string | undefined {
  if (location.row === undefined) return undefined;
  if (!rows.has(document)) rows.set(document, new Map(rowsIn(document.feature?.children ?? [])));
  const [headings = [], cells = []] = rows.get(document)?.get(location.row) ?? [];
  const values = Object.fromEntries(headings.map(({ value }, at) => [value, cells[at]?.value]));
  return plainText(showMasked(values, 200).replace(/^\{ | \}$/g, ''));
}

function rowsIn(children: readonly Messages.FeatureChild[]): [number, Row][] {
  return children.flatMap(({ rule, scenario }) => {
    if (rule) return rowsIn(rule.children);
    return (scenario?.examples ?? []).flatMap(({ tableHeader, tableBody }) =>
      tableBody.map(({ location, cells }): [number, Row] => [
        location.line,
        [tableHeader?.cells ?? [], cells],
      ]),
    );
  });
}
