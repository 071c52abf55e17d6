import type * as Messages from '@cucumber/messages';
import type { Mistake } from '../../steps/mistakes';
import type { Location } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { reportMistake } from '../../steps/warnings';
import { numberEqual } from '../text/titles';
import { exampleRowOf } from './example-rows';
import { findMistakes, type FeatureMistakes } from './mistakes';
import { emptyPickle, fillOnce, maskedNameOf } from './outlines';
import { parseFeature, type Overrides } from './parse';
import { DataTable } from './table';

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
  /** It fails for these without running. */
  mistakes: Mistake[];
  /** As Gherkin gives them. */
  pickle: Messages.Pickle;
  document: Messages.GherkinDocument;
}

/** A file, with the pickles of each scenario by the id of its node. */
interface Compiled {
  file: string;
  document: Messages.GherkinDocument;
  pickles: Map<string | undefined, Messages.Pickle[]>;
  /** Undefined under another tool's rules. */
  mistakes: FeatureMistakes | undefined;
}

/** A feature or a rule, with the groups around it. */
type Groups = (Messages.Feature | Messages.Rule)[];

/**
 * What a `.feature` file asks to run. Undefined for a file with no feature in it.
 *
 * @param isPlain whether it is Gherkin and no more, so that none of our tags is meant
 */
export function readFeature(file: string, isPlain = false, overrides?: Overrides): Group | undefined {
  const { lines, document, pickles } = parseFeature(file, isPlain, overrides);
  const mistakes = findMistakes(file, lines, document, isPlain);
  if (isPlain) return compileFeature(file, document, pickles);
  for (const pickle of pickles) fillOnce(document, pickle);
  const feature = compileFeature(file, document, pickles, mistakes);
  const ofTests = new Set(feature && scenariosIn(feature).flatMap((scenario) => scenario.mistakes));
  for (const mistake of [...mistakes.values()].flat()) if (!ofTests.has(mistake)) reportMistake(mistake);
  return feature;
}

export function scenariosIn({ scenarios, rules }: Group): Scenario[] {
  return [...scenarios, ...rules.flatMap(scenariosIn)];
}

/** As `readFeature`, for a file that has been parsed. */
export function compileFeature(
  file: string,
  document: Messages.GherkinDocument,
  pickles: readonly Messages.Pickle[],
  mistakes?: FeatureMistakes,
): Group | undefined {
  if (!document.feature) return undefined;
  const compiled: Compiled = { file, document, pickles: new Map(), mistakes };
  for (const pickle of pickles) {
    const [id] = pickle.astNodeIds;
    const rows = compiled.pickles.get(id);
    if (rows) rows.push(pickle);
    else compiled.pickles.set(id, [pickle]);
  }
  return groupOf(compiled, document.feature, [], []);
}

function groupOf(
  compiled: Compiled,
  node: Messages.Feature | Messages.Rule,
  outerGroups: Groups,
  outer: readonly Messages.Step[],
): Group {
  const groups = [...outerGroups, node];
  const scenarios: Scenario[] = [];
  const rules: Group[] = [];
  let background = outer;
  for (const child of node.children as Messages.FeatureChild[]) {
    if (child.background) background = [...background, ...child.background.steps];
    if (child.rule) rules.push(groupOf(compiled, child.rule, groups, background));
    if (!child.scenario) continue;
    for (const pickle of picklesOf(compiled, child.scenario, groups)) {
      scenarios.push(scenarioOf(compiled, pickle, child.scenario, groups, background));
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

function picklesOf(compiled: Compiled, node: Messages.Scenario, groups: Groups): Messages.Pickle[] {
  const pickles = compiled.pickles.get(node.id) ?? [];
  if (pickles.length > 0 || !compiled.mistakes) return pickles;
  return [
    emptyPickle(
      compiled.document,
      node,
      [...groups, node].flatMap(({ tags }) => tags),
    ),
  ];
}

function numberTitles(siblings: { title: string }[]): void {
  const titles = numberEqual(siblings.map(({ title }) => title));
  for (const [at, sibling] of siblings.entries()) sibling.title = titles[at] ?? sibling.title;
}

/** A pickle has the steps' texts, and the syntax tree their keywords and lines, in the same order. */
function scenarioOf(
  { file, document, mistakes }: Compiled,
  pickle: Messages.Pickle,
  node: Messages.Scenario,
  groups: Groups,
  background: readonly Messages.Step[],
): Scenario {
  const row = pickle.astNodeIds.length > 1 ? pickle.location?.line : undefined;
  const written = [...background, ...node.steps];
  let asserts = false;
  const steps = pickle.steps.map((step, at): StepUse => {
    // A plug-in of cucumber-js may have added steps to the pickle.
    const { keyword, location } = written[at] ?? { keyword: '* ', location: node.location };
    const type: string | undefined = step.type;
    // A step with `*` is a check if the step before it is.
    if (type !== 'Unknown') asserts = type === 'Outcome';
    return {
      keyword,
      text: step.text,
      data: dataOf(step),
      site: { file, line: location.line, row },
      asserts,
      isOfFeature: true,
    };
  });
  const examples = node.examples.findLast(({ location }) => location.line < (row ?? 0));
  const tags = pickle.tags.map(({ name }) => name);
  const parts = mistakes?.size ? [...groups, node, examples, exampleRowOf(document, pickle)?.row] : [];
  return {
    title: maskedNameOf(document, pickle) || node.keyword,
    only: hasOnly(node) || (examples !== undefined && hasOnly(examples)),
    tags,
    steps,
    background: background.length,
    location: { file, line: node.location.line, row },
    mistakes: parts.flatMap((part) => (part && mistakes?.get(part)) ?? []),
    pickle,
    document,
    // The spread comes last. At the start it would make V8 give each scenario a hidden class of its own, which costs
    // memory.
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

/** What the tags `@timeout:5000`, `@retries:2` and `@soft` ask of a scenario. */
interface TagSettings {
  /** Milliseconds for each step; 0 for no limit. */
  timeout: number | undefined;
  retries: number | undefined;
  /** Whether a failed `Then` lets the `Then` steps right after it run. */
  soft: boolean;
}

const NUMBER_TAG = /^@(timeout|retries):(\d+)$/;

/** Gherkin lists a scenario's tags from the outermost to the innermost, which wins. */
function settingsOf(tags: readonly string[]): TagSettings {
  const settings: TagSettings = { timeout: undefined, retries: undefined, soft: tags.includes('@soft') };
  for (const tag of tags) {
    const [, name, value] = NUMBER_TAG.exec(tag) ?? [];
    if (name === 'timeout' || name === 'retries') settings[name] = Number(value);
  }
  return settings;
}
