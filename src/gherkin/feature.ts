import type * as Messages from '@cucumber/messages';
import type { Location } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { numberEqual } from '../text/titles';
import { parseFeature, type Overrides } from './parse';
import { maskedNameOf } from './row-title';
import { warnOfSlips } from './slips';
import { DataTable } from './table';
import { settingsOf, type TagSettings } from './tags';

/** A feature, or a rule of one. */
export interface Group {
  title: string;
  /** As it is written. Equal titles get a number. */
  name: string;
  line: number;
  /** Those written above it. */
  tags: string[];
  /** Whether it has `@only` itself. */
  only: boolean;
  scenarios: Scenario[];
  rules: Group[];
}

/** A scenario, or one row of its examples. */
export interface Scenario extends TagSettings {
  title: string;
  /** Whether it, or its table of examples, has `@only`. */
  only: boolean;
  /** Its own and those it inherits. */
  tags: string[];
  steps: StepUse[];
  /** How many of the steps come from backgrounds. */
  background: number;
  /** The line of its title, and for an outline that of its row. */
  location: Location;
  /** As Gherkin gives them. */
  pickle: Messages.Pickle;
  document: Messages.GherkinDocument;
}

/** A file, with the pickles of each scenario by the id of its node. */
interface Compiled {
  file: string;
  document: Messages.GherkinDocument;
  pickles: Map<string | undefined, Messages.Pickle[]>;
}

/**
 * What a `.feature` file asks to run. Undefined for a file with no feature in it.
 *
 * @param isPlain whether it is Gherkin and no more, so that none of our tags is meant
 */
export function readFeature(file: string, isPlain = false, overrides?: Overrides): Group | undefined {
  const { lines, document, pickles } = parseFeature(file, isPlain, overrides);
  warnOfSlips(file, lines, document, isPlain);
  return compileFeature(file, document, pickles);
}

/** As `readFeature`, for a file that has been parsed. */
export function compileFeature(
  file: string,
  document: Messages.GherkinDocument,
  pickles: readonly Messages.Pickle[],
): Group | undefined {
  if (!document.feature) return undefined;
  const compiled: Compiled = { file, document, pickles: new Map() };
  for (const pickle of pickles) {
    const [id] = pickle.astNodeIds;
    const rows = compiled.pickles.get(id);
    if (rows) rows.push(pickle);
    else compiled.pickles.set(id, [pickle]);
  }
  return groupOf(compiled, document.feature, []);
}

function groupOf(
  compiled: Compiled,
  node: Messages.Feature | Messages.Rule,
  outer: readonly Messages.Step[],
): Group {
  const scenarios: Scenario[] = [];
  const rules: Group[] = [];
  let background = outer;
  for (const child of node.children as Messages.FeatureChild[]) {
    if (child.background) background = [...background, ...child.background.steps];
    if (child.rule) rules.push(groupOf(compiled, child.rule, background));
    if (!child.scenario) continue;
    for (const pickle of compiled.pickles.get(child.scenario.id) ?? []) {
      scenarios.push(scenarioOf(compiled, pickle, child.scenario, background));
    }
  }
  numberTitles(scenarios);
  numberTitles(rules);
  return {
    title: node.name || node.keyword,
    name: node.name,
    line: node.location.line,
    tags: node.tags.map(({ name }) => name),
    only: hasOnly(node),
    scenarios,
    rules,
  };
}

function numberTitles(siblings: { title: string }[]): void {
  const titles = numberEqual(siblings.map(({ title }) => title));
  for (const [at, sibling] of siblings.entries()) sibling.title = titles[at] ?? sibling.title;
}

/** A pickle has the steps' texts, and the syntax tree their keywords and lines, in the same order. */
function scenarioOf(
  { file, document }: Compiled,
  pickle: Messages.Pickle,
  node: Messages.Scenario,
  background: readonly Messages.Step[],
): Scenario {
  const row = pickle.astNodeIds.length > 1 ? pickle.location?.line : undefined;
  const written = [...background, ...node.steps];
  let asserts = false;
  const steps = pickle.steps.map((step, at): StepUse => {
    // A plug-in of cucumber-js may have added steps to the pickle.
    const { keyword, location } = written[at] ?? { keyword: '* ', location: node.location };
    const type: string | undefined = step.type;
    // A `*` goes on as the step before it.
    if (type !== 'Unknown') asserts = type === 'Outcome';
    return {
      keyword,
      text: step.text,
      data: dataOf(step),
      site: { file, line: location.line, row },
      asserts,
    };
  });
  const examples = node.examples.findLast(({ location }) => location.line < (row ?? 0));
  const tags = pickle.tags.map(({ name }) => name);
  return {
    title: maskedNameOf(document, pickle) || node.keyword,
    only: hasOnly(node) || (examples !== undefined && hasOnly(examples)),
    tags,
    steps,
    background: background.length,
    location: { file, line: node.location.line, row },
    pickle,
    document,
    // At the start, a spread would give each scenario a hidden class of its own.
    ...settingsOf(tags),
  };
}

function dataOf({ argument }: Messages.PickleStep): unknown {
  const text = argument?.docString?.content;
  const rows = argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value));
  return rows ? new DataTable(rows, text) : text;
}

function hasOnly({ tags }: { tags: readonly Messages.Tag[] }): boolean {
  return tags.some(({ name }) => name === '@only');
}
