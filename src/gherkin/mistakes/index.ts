// Gherkin forgives much: it drops what it does not understand, and the rest passes. These files find such mistakes.
import type * as Messages from '@cucumber/messages';
import { showInvisible } from '../../../steps/matching/characters';
import { isAllowed, type Mistake } from '../../../steps/mistakes';
import { shorten } from '../../../steps/show';
import { warn } from '../../../steps/warnings';
import { FEATURE_TAGS, invalidTagMessage, SCHEDULING_TAGS } from '../../text/own-tags';
import { isMarkdown } from '../file-names';
import { findLostInExamples, findLostInGroup, findLostSteps } from './descriptions';
import type { FeatureFile, Part } from './file';
import { keywordsOf } from './keywords';
import { findBackgroundPlaceholders, findPlaceholders } from './placeholders';

type Group = Messages.Feature | Messages.Rule;

/** The mistakes of a feature, by the part that they are in. Those that concern no test are under `undefined`. */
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

/** Gherkin drops what follows the last `|` of a row. That is a mistake, unless it is a comment. */
function findOpenRows(source: FeatureFile, rows: readonly Messages.TableRow[], part: Part): void {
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

function warnOfEmptyExamples({ file }: FeatureFile, { examples, location }: Messages.Scenario): void {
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

const OWN_TAGS = [...FEATURE_TAGS, ...SCHEDULING_TAGS];

function findInvalidTags(source: FeatureFile, part: Part & { tags: readonly Messages.Tag[] }): void {
  if (source.isPlain) return;
  for (const { name, location } of part.tags) {
    const message = invalidTagMessage(name, OWN_TAGS);
    if (message) source.report(part, 'INVALID_TAG', location.line, message);
  }
}
