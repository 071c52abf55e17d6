// Gherkin reads whatever it does not expect under a title as a description, so a slip there drops a step or a whole
// scenario. Prose may start with a keyword too, so a line is only reported on further evidence.
import type * as Messages from '@cucumber/messages';
import { showInvisible } from '../../../steps/matching/characters';
import { warn } from '../../../steps/warnings';
import { isDefined, isSentence, linesOf, runsOn, type Line } from './description-lines';
import type { FeatureFile } from './file';
import { HABITS, readingsOf, type Reading } from './keywords';
import { isSwap } from './spelling';

type Group = Messages.Feature | Messages.Rule;
type StepHolder = Messages.Background | Messages.Scenario;

export function warnOfLostLines(source: FeatureFile, node: Group | StepHolder | Messages.Examples): void {
  if (!node.description) return;
  const lines = linesOf(source, node);
  if ('steps' in node) {
    warnOfLostSteps(source, lines, node);
    warnOfLostHeading(source, lines, node);
    return;
  }
  warnOfLostScenarios(source, lines);
  if ('children' in node) warnOfLostRule(source, lines, node);
  else warnOfLostRows(source, lines);
}

/** Where a step is expected, one that is lost has a faulty keyword, or none. */
function warnOfLostSteps(source: FeatureFile, lines: Line[], node: StepHolder): void {
  const { keywords } = source;
  for (const [at, line] of lines.entries()) {
    if (runsOn(lines[at + 1], keywords)) continue;
    const text = withFirstExample(line.text, node);
    // No word of prose is a keyword with two letters swapped.
    const isScrambled = ({ written, keyword }: Reading): boolean =>
      keyword.length > 3 && isSwap(written, keyword);
    const readings = readingsOf(text, [...keywords.steps, ...HABITS]);
    const reading = readings.find((each) => isScrambled(each) || isDefined(each.rest));
    if (!reading && !isDefined(text)) continue;
    const isOfLanguage = reading && keywords.steps.some((each) => each.trim() === reading.keyword);
    const keyword = isOfLanguage
      ? `"${reading.keyword}" and a space`
      : 'a keyword of the language of this file';
    report(source, line, `this step will not run. Start it with ${keyword}.`);
  }
}

/** Where no step is expected, sound ones are lost because the title above them is faulty. */
function warnOfLostScenarios(source: FeatureFile, lines: Line[]): void {
  const { keywords } = source;
  let title: { line: Line; reading: Reading } | undefined;
  for (const [at, line] of lines.entries()) {
    const keyword = keywords.steps.find((each) => line.text.startsWith(each));
    if (keyword === undefined) {
      const [reading] = readingsOf(line.text, keywords.titles);
      if (reading) title = { line, reading };
      continue;
    }
    if (runsOn(lines[at + 1], keywords)) continue;
    const defined = isDefined(line.text.slice(keyword.length).trim());
    // A list in prose has the same star, and may well be headed "Examples:".
    const isWord = keyword !== '* ';
    const isUnderTitle = title && (lines[at - 1] === title.line || line.indent > title.line.indent);
    if (!isWord && keywords.examples.some((each) => title?.line.text === `${each}:`)) continue;
    if (title && (defined || (isUnderTitle && isWord && !isSentence(line)))) {
      report(source, title.line, `the steps under it will not run. ${cureOf(title.reading)}`);
    } else if (defined && isWord) {
      report(source, line, 'this step will not run. Put it under the title of a scenario, with its colon.');
    }
  }
}

/** After a title with no steps of its own, the next scenario's steps are taken for those. */
function warnOfLostHeading(source: FeatureFile, lines: Line[], node: StepHolder): void {
  const line = headingOver(lines, node.steps[0]);
  if (!line || line.indent > indentOf(node)) return;
  const [reading] = readingsOf(line.text, source.keywords.titles);
  if (reading) report(source, line, `its steps belong to the title before it. ${cureOf(reading)}`);
}

function warnOfLostRule(source: FeatureFile, lines: Line[], group: Group): void {
  const [child] = group.children;
  const line = headingOver(lines, child?.background ?? child?.scenario);
  if (!line?.startsParagraph) return;
  const [reading] = readingsOf(line.text, source.keywords.rules);
  if (reading) report(source, line, `it starts no rule. ${cureOf(reading)}`);
}

function warnOfLostRows(source: FeatureFile, lines: Line[]): void {
  for (const line of lines) {
    if (line.text.endsWith('|')) report(source, line, 'it is no row of the table. Start it with "|".');
  }
}

/** The last line of a description, if what follows is indented under it. */
function headingOver(lines: Line[], next: { location: Messages.Location } | undefined): Line | undefined {
  const line = lines.at(-1);
  return line && next && line.indent < indentOf(next) && !isSentence(line) ? line : undefined;
}

function indentOf({ location }: { location: Messages.Location }): number {
  return (location.column ?? 1) - 1;
}

/** A step of an outline is only defined once it has values. */
function withFirstExample(text: string, node: StepHolder): string {
  const examples =
    'examples' in node ? node.examples.find(({ tableBody }) => tableBody.length > 0) : undefined;
  let filled = text;
  for (const [at, { value: column }] of (examples?.tableHeader?.cells ?? []).entries()) {
    filled = filled.replaceAll(`<${column}>`, () => examples?.tableBody[0]?.cells[at]?.value ?? '');
  }
  return filled;
}

function cureOf({ keyword }: Reading): string {
  return `Start it with "${keyword}:".`;
}

function report({ file }: FeatureFile, { number, text }: Line, outcome: string): void {
  const message = `"${showInvisible(text)}" is read as a description, so ${outcome}`;
  warn('READ_AS_DESCRIPTION', { file, line: number }, message);
}
