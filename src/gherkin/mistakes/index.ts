// Gherkin forgives much: it drops what it does not understand, and the rest passes. These files find such mistakes.
import type * as Messages from '@cucumber/messages';
import { isAllowed, type Mistake } from '../../../steps/mistakes';
import { warn } from '../../../steps/warnings';
import { isMarkdown } from '../file-names';
import { findLostInExamples, findLostInGroup, findLostSteps } from './descriptions';
import type { FeatureFile, Part } from './file';
import { keywordsOf } from './keywords';
import { findBackgroundPlaceholders, findPlaceholders } from './placeholders';
import { findOpenRows, warnOfEmptyExamples } from './rows';
import { findInvalidTags } from './tags';

type Group = Messages.Feature | Messages.Rule;

/** By the part of the feature that they concern. Those that concern none are under `undefined`. */
export type FeatureMistakes = Map<Part | undefined, Mistake[]>;

/** @param isPlain whether the feature runs by another tool's rules. Its mistakes are then only warnings. */
export function findMistakes(
  file: string,
  lines: readonly string[],
  { feature }: Messages.GherkinDocument,
  isPlain: boolean,
): FeatureMistakes {
  const mistakes: FeatureMistakes = new Map();
  const scenarios = feature ? scenariosOf(feature) : [];
  if (scenarios.length === 0) {
    const message = 'This file has no scenario, so it tests nothing. Write one, or remove the file.';
    warn('EMPTY_FEATURE', { file, line: feature?.location.line ?? 1 }, message);
  }
  if (!feature) return mistakes;
  const report: FeatureFile['report'] = (part, kind, line, message) => {
    // Markdown is prose, with some steps in it.
    if (isMarkdown(file) && (kind === 'READ_AS_DESCRIPTION' || kind === 'OPEN_ROW')) return;
    const site = { file, line };
    if (isPlain) return warn(kind, site, message);
    if (isAllowed(kind)) return;
    if (!mistakes.has(part)) mistakes.set(part, []);
    mistakes.get(part)?.push({ kind, site, message });
  };
  checkGroup({ file, lines, keywords: keywordsOf(feature.language), isPlain, report }, feature);
  return mistakes;
}

function checkGroup(source: FeatureFile, group: Group): void {
  findLostInGroup(source, group);
  findInvalidTags(source, group);
  for (const { background, rule, scenario } of group.children as Messages.FeatureChild[]) {
    if (rule) checkGroup(source, rule);
    if (scenario) checkScenario(source, scenario);
    if (background) {
      checkSteps(source, background, group);
      findBackgroundPlaceholders(source, background, group, scenariosOf(group));
    }
  }
}

function checkScenario(source: FeatureFile, scenario: Messages.Scenario): void {
  checkSteps(source, scenario, scenario);
  findInvalidTags(source, scenario);
  findPlaceholders(source, scenario);
  warnOfEmptyExamples(source, scenario);
  for (const examples of scenario.examples) {
    findLostInExamples(source, examples);
    findInvalidTags(source, examples);
    if (examples.tableHeader) findOpenRows(source, [examples.tableHeader], examples);
    for (const row of examples.tableBody) findOpenRows(source, [row], row);
  }
}

function checkSteps(source: FeatureFile, node: Messages.Background | Messages.Scenario, part: Part): void {
  findLostSteps(source, node, part);
  for (const { dataTable } of node.steps) {
    if (dataTable) findOpenRows(source, dataTable.rows, part);
  }
}

function scenariosOf(group: Group): Messages.Scenario[] {
  const children = group.children as Messages.FeatureChild[];
  return children.flatMap(({ rule, scenario }) => (rule ? scenariosOf(rule) : (scenario ?? [])));
}
