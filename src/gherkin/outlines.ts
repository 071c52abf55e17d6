// Where our outlines differ from Gherkin's.
import type * as Messages from '@cucumber/messages';
import { maskCell } from '../../steps/failures/secrets';
import { exampleRowOf, type ExampleRow } from './example-rows';

/**
 * Gherkin fills in one column after another, so a value such as `<title>` is filled in again by a later column. This
 * fills the texts of a row anew, in one pass.
 */
export function fillOnce(document: Messages.GherkinDocument, pickle: Messages.Pickle): void {
  const row = exampleRowOf(document, pickle);
  if (!row) return;
  const { name, steps } = row.outline;
  const fill = fillerOf(row);
  pickle.name = fill(name);
  // The steps of the backgrounds come first, and are never filled in.
  const own = pickle.steps.slice(pickle.steps.length - steps.length);
  for (const [at, { text, docString, dataTable }] of steps.entries()) {
    const step = own[at] as Messages.PickleStep;
    const { docString: filledText, dataTable: filledTable } = step.argument ?? {};
    step.text = fill(text);
    if (filledText && docString) {
      filledText.content = fill(docString.content);
      filledText.mediaType &&= fill(docString.mediaType ?? '');
    }
    if (filledTable && dataTable) {
      filledTable.rows = dataTable.rows.map(({ cells }) => ({
        cells: cells.map(({ value }) => ({ value: fill(value) })),
      }));
    }
  }
}

function fillerOf({ headings, cells }: ExampleRow): (text: string) => string {
  const placeholders = headings.map(({ value }) => `<${value}>`);
  const any = new RegExp(
    placeholders.map((each) => each.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'),
    'g',
  );
  return (text) => text.replace(any, (found) => cells[placeholders.indexOf(found)]?.value ?? found);
}

/** Gherkin makes no pickle for an outline with no rows. This one has no steps, so it is counted as a pending test. */
export function emptyPickle(
  { uri = '', feature }: Messages.GherkinDocument,
  { id, name, location }: Messages.Scenario,
  tags: readonly Messages.Tag[],
): Messages.Pickle {
  return {
    id: `${id}-empty`,
    uri,
    location,
    name,
    language: feature?.language ?? 'en',
    steps: [],
    tags: tags.map((tag) => ({ name: tag.name, astNodeId: tag.id })),
    astNodeIds: [id],
  };
}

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
