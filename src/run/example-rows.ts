// The rows of an outline have titles such as `Burns #2`. Their values tell a reader which row is which.
import { maskCell } from '../../steps/failures/secrets';
import { controlCharacter } from '../../steps/matching/characters';
import { shorten } from '../../steps/show';
import { exampleRowOf } from '../gherkin/example-rows';
import type { Scenario } from '../gherkin/feature';
import { noteOf, setNote, type Runnable } from '../mocha/runnable';
import { testMark } from './marks';

const LONGEST_CELL = 40;
const LONGEST_ROW = 120;

/** Puts the values of its row into the note of a test that has ended, for the reporters. */
export function noteRow(test: Runnable): void {
  const scenario = test.type === 'test' ? testMark(test)?.scenario : undefined;
  const row = scenario?.location.row && showRow(scenario);
  if (row) setNote(test, { steps: [], ...noteOf(test), row });
}

/** Such as `mass: 30, left: 70`. A column that the outline's title already shows is left out. */
function showRow({ document, pickle }: Scenario): string | undefined {
  const row = exampleRowOf(document, pickle);
  if (!row) return undefined;
  const headings = row.headings.map(({ value }) => value);
  const cells = row.cells.map(({ value }) => value);
  const values = headings.flatMap((heading, column) => {
    if (row.outline.name.includes(`<${heading}>`)) return [];
    return `${heading}: ${shorten(maskCell(headings, cells, column) || "''", LONGEST_CELL)}`;
  });
  return shorten(values.join(', '), LONGEST_ROW).replace(controlCharacter(), ' ');
}
