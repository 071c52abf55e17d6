import type * as Messages from '@cucumber/messages';
import { showSite, type Location } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { numberEqual } from '../text/titles';
import { warnOfLostSteps } from './descriptions';
import { parseFeature } from './parse';
import { DataTable } from './table';
import { settingsOf, type TagSettings } from './tags';

/** A feature, or a rule of one. */
export interface Group {
  title: string;
  line: number;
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

/** What a `.feature` file asks to run. Undefined for a file with no feature in it. */
export function readFeature(file: string): Group | undefined {
  const { document, pickles } = parseFeature(file);
  if (!document.feature) return undefined;
  const byScenario = new Map<string, Messages.Pickle[]>();
  for (const pickle of pickles) {
    const id = pickle.astNodeIds[0]!;
    if (!byScenario.has(id)) byScenario.set(id, []);
    byScenario.get(id)!.push(pickle);
  }

  const groupOf = (node: Messages.Feature | Messages.Rule, outer: readonly Messages.Step[]): Group => {
    const group: Group = {
      title: node.name || node.keyword,
      line: node.location.line,
      only: hasOnly(node),
      scenarios: [],
      rules: [],
    };
    let background = outer;
    warnOfLostSteps(file, node);
    for (const child of node.children as Messages.FeatureChild[]) {
      const leaf = child.background ?? child.scenario;
      if (leaf?.description) warnOfLostSteps(file, leaf);
      if (child.background) background = [...background, ...child.background.steps];
      if (child.rule) group.rules.push(groupOf(child.rule, background));
      if (!child.scenario) continue;
      const rows = byScenario.get(child.scenario.id) ?? [];
      if (rows.length === 0) {
        console.warn(
          `Warning: the outline at ${showSite({ file, line: child.scenario.location.line })} has no example rows.`,
        );
      }
      for (const pickle of rows) {
        group.scenarios.push(scenarioOf(file, document, pickle, child.scenario, background));
      }
    }
    for (const list of [group.scenarios, group.rules]) {
      numberEqual(list.map(({ title }) => title)).forEach((title, at) => (list[at]!.title = title));
    }
    return group;
  };
  return groupOf(document.feature, []);
}

/** A pickle has the steps' texts, and the syntax tree their keywords and lines, in the same order. */
function scenarioOf(
  file: string,
  document: Messages.GherkinDocument,
  pickle: Messages.Pickle,
  node: Messages.Scenario,
  background: readonly Messages.Step[],
): Scenario {
  const row = pickle.astNodeIds.length > 1 ? pickle.location!.line : undefined;
  let asserts = false;
  const steps = pickle.steps.map((step, at): StepUse => {
    const { keyword, location } = background[at] ?? node.steps[at - background.length]!;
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
  const examples = node.examples.findLast(({ location }) => location.line < row!);
  const tags = pickle.tags.map(({ name }) => name);
  return {
    ...settingsOf(tags),
    title: pickle.name || node.keyword,
    only: hasOnly(node) || (examples !== undefined && hasOnly(examples)),
    tags,
    steps,
    background: background.length,
    location: { file, line: node.location.line, row },
    pickle,
    document,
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
