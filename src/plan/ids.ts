// The one notion of which test is which.
import { exampleRowOf } from '../gherkin/example-rows';
import type { Scenario } from '../gherkin/feature';
import { suiteMark, testMark } from '../run/marks';
import { rowNameOf } from '../text/titles';
import { digestOf } from './hash';

const FILE_DIGITS = 8;

/**
 * Makes the ids of one plan. An id is a digest of a test's file, and then one of its names, from the outermost suite in. A name
 * is a title, or for a row of a table, its values. In a run with projects, a digest of the project follows.
 *
 * Tests with equal names are twins. Only their order tells them apart, so later ones get `-2`, `-3` and so on.
 */
export function idMaker(): (portableFile: string, names: string[], project?: string) => string {
  const counts = new Map<string, number>();
  return (portableFile, names, project) => {
    const digest =
      digestOf(portableFile).slice(0, FILE_DIGITS) +
      digestOf(JSON.stringify(names).normalize()) +
      projectPart(project);
    const count = (counts.get(digest) ?? 0) + 1;
    counts.set(digest, count);
    return count === 1 ? digest : `${digest}-${count}`;
  };
}

function projectPart(project: string | undefined): string {
  return project === undefined ? '' : `.${digestOf(project.normalize()).slice(0, 8)}`;
}

/** The same tests in each of these projects. `tests` are those of a plan, which may have only some of the projects. */
export function inEachProject<Test extends { id: string; project?: string | undefined }>(
  tests: readonly Test[],
  projects: string[] | undefined,
): Test[] {
  const present = new Set(tests.map(({ project }) => project));
  const ofOne = tests.filter(({ project }) => project === tests[0]?.project);
  const others = (projects ?? []).filter((project) => !present.has(project));
  return [
    ...tests,
    ...others.flatMap((project) =>
      ofOne.map((test) => ({ ...test, project, id: test.id.replace(/\.\w+/, projectPart(project)) })),
    ),
  ];
}

/** What twins have in common. An edit may change their order, so `--failed` treats them as one test. */
export function sharedId(id: string): string {
  return id.replace(/-\d+$/, '');
}

/** What stays the same when a test moves to another file. */
export function idWithoutFile(id: string): string {
  return sharedId(id).slice(FILE_DIGITS);
}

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
