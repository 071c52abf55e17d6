import type * as Messages from '@cucumber/messages';
import { showInvisible } from '../../../steps/matching/characters';
import { shorten } from '../../../steps/show';
import { warn } from '../../../steps/warnings';
import type { FeatureFile, Part } from './file';

/** Gherkin drops what follows the last `|` of a row. People count on that for a comment. */
export function findOpenRows(source: FeatureFile, rows: readonly Messages.TableRow[], part: Part): void {
  for (const { location } of rows) {
    const written = source.lines[location.line - 1] ?? '';
    const lastPipe = written.replace(/\\./g, '  ').lastIndexOf('|');
    const dropped = written.slice(lastPipe + 1).trim();
    if (!dropped || /^#\s/.test(dropped)) continue;
    const shown = showInvisible(shorten(dropped, 60));
    const message = `"${shown}" follows the last "|" of its row, and is dropped. End the row with "|".`;
    source.report(part, 'OPEN_ROW', location.line, message);
  }
}

export function warnOfEmptyExamples({ file }: FeatureFile, { examples, location }: Messages.Scenario): void {
  const empty = examples.filter(({ tableBody }) => tableBody.length === 0);
  const fix = 'Add a row under the names of the columns.';
  if (empty.length > 0 && empty.length === examples.length) {
    warn(
      'EMPTY_OUTLINE',
      { file, line: location.line },
      `This outline has no example rows, so it never runs. ${fix}`,
    );
    return;
  }
  for (const each of empty) {
    warn(
      'EMPTY_OUTLINE',
      { file, line: each.location.line },
      `These examples have no rows, so they add no test. ${fix}`,
    );
  }
}
