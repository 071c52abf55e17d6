import { exampleRowOf } from '../gherkin/example-rows';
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
  const { document, pickle } = scenario;
  const row = exampleRowOf(document, pickle);
  // Sorted, so that columns may be moved.
  const values = row?.cells.map(({ value }, at) => `${row.headings[at]?.value}=${value}`).sort();
  return values ? JSON.stringify([pickle.name, values]) : pickle.name;
}
