import type * as Messages from '@cucumber/messages';
import { maskCell } from '../../steps/failures/secrets';
import { exampleRowOf } from './example-rows';

/** A scenario's name. Where an outline's name takes a secret from its row, that is masked. */
export function maskedNameOf(document: Messages.GherkinDocument, pickle: Messages.Pickle): string {
  const row = exampleRowOf(document, pickle);
  if (!row || row.outline.name === pickle.name) return pickle.name;
  const headings = row.headings.map(({ value }) => value);
  const cells = row.cells.map(({ value }) => value);
  let hasSecret = false;
  const name = row.outline.name.replace(/<([^<>]*)>/g, (placeholder, heading: string) => {
    const column = headings.indexOf(heading);
    if (column < 0) return placeholder;
    const shown = maskCell(headings, cells, column);
    hasSecret ||= shown !== cells[column];
    return shown;
  });
  return hasSecret ? name : pickle.name;
}
