// Gherkin forgives much: it drops what it does not understand, and the rest passes. These are the warnings of that.
import type * as Messages from '@cucumber/messages';
import { warn } from '../../../steps/warnings';
import { isMarkdown } from '../file-names';
import { warnOfLostLines } from './descriptions';
import type { FeatureFile } from './file';
import { keywordsOf } from './keywords';
import { warnOfBackgroundPlaceholders, warnOfPlaceholders } from './placeholders';
import { warnOfEmptyExamples, warnOfOpenRows } from './rows';
import { warnOfInvalidTags } from './tags';

export function warnOfSlips(
  file: string,
  lines: readonly string[],
  { feature }: Messages.GherkinDocument,
  hasPlainTags = false,
): void {
  const scenarios = feature ? scenariosOf(feature) : [];
  if (scenarios.length === 0) {
    const message = 'This file has no scenario, so it tests nothing. Write one, or remove the file.';
    warn('EMPTY_FEATURE', { file, line: feature?.location.line ?? 1 }, message);
  }
  // Markdown is prose, with some steps in it.
  if (!feature || isMarkdown(file)) return;
  checkGroup({ file, lines, keywords: keywordsOf(feature.language), hasPlainTags }, feature);
}

function checkGroup(source: FeatureFile, group: Messages.Feature | Messages.Rule): void {
  warnOfLostLines(source, group);
  warnOfInvalidTags(source, group.tags);
  for (const { background, rule, scenario } of group.children as Messages.FeatureChild[]) {
    if (rule) checkGroup(source, rule);
    if (scenario) checkScenario(source, scenario);
    if (background) {
      checkSteps(source, background);
      warnOfBackgroundPlaceholders(source, background, scenariosOf(group));
    }
  }
}

function checkScenario(source: FeatureFile, scenario: Messages.Scenario): void {
  checkSteps(source, scenario);
  warnOfInvalidTags(source, scenario.tags);
  warnOfPlaceholders(source, scenario);
  warnOfEmptyExamples(source, scenario);
  for (const examples of scenario.examples) {
    warnOfLostLines(source, examples);
    warnOfInvalidTags(source, examples.tags);
    if (examples.tableHeader) warnOfOpenRows(source, [examples.tableHeader, ...examples.tableBody]);
  }
}

function checkSteps(source: FeatureFile, node: Messages.Background | Messages.Scenario): void {
  warnOfLostLines(source, node);
  for (const { dataTable } of node.steps) {
    if (dataTable) warnOfOpenRows(source, dataTable.rows);
  }
}

function scenariosOf(group: Messages.Feature | Messages.Rule): Messages.Scenario[] {
  const children = group.children as Messages.FeatureChild[];
  return children.flatMap(({ rule, scenario }) => (rule ? scenariosOf(rule) : (scenario ?? [])));
}
