// Gherkin reads whatever it does not expect under a title as a description, so a typo there drops a step or a whole
// scenario. Prose may start with a keyword too, so a line is only reported on further evidence.
import type * as Messages from '@cucumber/messages';
import { showInvisible } from '../../../steps/matching/characters';
import { findMatchesAnywhere } from '../../../steps/matching/lookup';
import type { Definition } from '../../../steps/registry/store';
import { isSwap } from '../../text/spelling';
import type { FeatureFile, Part } from './file';
import { HABITS, readingsOf, type Keywords, type Reading } from './keywords';

type Group = Messages.Feature | Messages.Rule;
type StepHolder = Messages.Background | Messages.Scenario;

/** Steps that are pasted from a ticket keep their bullets or numbers. */
const LIST_MARK = /^(?:[-+•]|\d+[.)])\s+/;

/** Reports that a line is read as a description. `outcome` says what is lost by that. */
type Report = (line: Line, outcome: string) => void;

/**
 * Checks the description of a feature or a rule. A scenario that is lost there is no test, so the mistake fails the
 * run.
 */
export function findLostInGroup(source: FeatureFile, group: Group): void {
  const lines = linesOf(source, group);
  lostScenarios(source, lines, reporter(source, undefined));
  lostRule(source, lines, group, reporter(source, undefined));
}

export function findLostSteps(source: FeatureFile, node: StepHolder, part: Part): void {
  const lines = linesOf(source, node);
  lostSteps(source, lines, node, reporter(source, part));
  lostHeading(source, lines, node, reporter(source, part));
}

export function findLostInExamples(source: FeatureFile, examples: Messages.Examples): void {
  const lines = linesOf(source, examples);
  lostScenarios(source, lines, reporter(source, examples));
  lostRows(lines, reporter(source, examples));
}

/** Finds lines in a scenario's description that were meant as steps, but whose keyword is misspelt or missing. */
function lostSteps(source: FeatureFile, lines: Line[], node: StepHolder, report: Report): void {
  const { keywords } = source;
  for (const [at, line] of lines.entries()) {
    if (runsOn(lines[at + 1], keywords)) continue;
    const text = withFirstExample(line.text, node);
    // A keyword with two letters swapped is no ordinary word, so it is surely a typo.
    const isScrambled = ({ written, keyword }: Reading): boolean =>
      keyword.length > 3 && isSwap(written, keyword);
    const readings = [text, text.replace(LIST_MARK, '')].flatMap((each) =>
      readingsOf(each, [...keywords.steps, ...HABITS]),
    );
    const reading = readings.find((each) => isScrambled(each) || isDefined(each.rest));
    if (!reading && !isDefined(text)) continue;
    const isOfLanguage = reading && keywords.steps.some((each) => each.trim() === reading.keyword);
    const keyword = isOfLanguage
      ? `"${reading.keyword}" and a space`
      : 'a keyword of the language of this file';
    report(line, `this step will not run. Start it with ${keyword}.`);
  }
}

/** Finds well-formed steps in a description. They are there because the scenario's title above them is misspelt. */
function lostScenarios(source: FeatureFile, lines: Line[], report: Report): void {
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
      report(title.line, `the steps under it will not run. ${fixFor(title.reading)}`);
    } else if (defined && isWord) {
      report(line, 'this step will not run. Put it under the title of a scenario, with its colon.');
    }
  }
}

/** A misspelt title right after a title with no steps is read as its description, so the first title gets the steps. */
function lostHeading(source: FeatureFile, lines: Line[], node: StepHolder, report: Report): void {
  const line = headingOver(lines, node.steps[0]);
  if (!line || line.indent > indentOf(node)) return;
  const [reading] = readingsOf(line.text, source.keywords.titles);
  if (reading) report(line, `its steps belong to the title before it. ${fixFor(reading)}`);
}

function lostRule(source: FeatureFile, lines: Line[], group: Group, report: Report): void {
  const [child] = group.children;
  const line = headingOver(lines, child?.background ?? child?.scenario);
  if (!line?.startsParagraph) return;
  const [reading] = readingsOf(line.text, source.keywords.rules);
  if (reading) report(line, `it starts no rule. ${fixFor(reading)}`);
}

function lostRows(lines: Line[], report: Report): void {
  for (const line of lines) {
    if (line.text.endsWith('|')) report(line, 'it is no row of the table. Start it with "|".');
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

function fixFor({ keyword }: Reading): string {
  return `Start it with "${keyword}:".`;
}

function reporter(source: FeatureFile, part: Part | undefined): Report {
  return ({ number, text }, outcome) => {
    const message = `"${showInvisible(text)}" is read as a description, so ${outcome}`;
    source.report(part, 'READ_AS_DESCRIPTION', number, message);
  };
}

/** A line of a description that is not blank. */
interface Line {
  number: number;
  /** Trimmed. */
  text: string;
  indent: number;
  /** Whether it is the first, or follows a blank line or a comment. */
  startsParagraph: boolean;
}

const SENTENCE_END = /[.,;!?。，]$/;

/** The syntax tree has a description's text without its comments, and no line numbers. */
function linesOf(source: FeatureFile, node: { description: string; location: Messages.Location }): Line[] {
  const found: Line[] = [];
  let number = node.location.line;
  for (const written of node.description.split('\n')) {
    const text = written.trim();
    if (!text) continue;
    const previous = found.at(-1)?.number;
    do number++;
    while (number < source.lines.length && source.lines[number - 1]?.trim() !== text);
    found.push({ number, text, indent: written.search(/\S/), startsParagraph: previous !== number - 1 });
  }
  return found;
}

function isSentence({ text }: Line): boolean {
  return SENTENCE_END.test(text);
}

/** Whether `next` continues a sentence from the line before. That shows both lines to be prose. */
function runsOn(next: Line | undefined, keywords: Keywords): boolean {
  if (!next || next.startsParagraph || /^(?:\||"""|```|@)/.test(next.text)) return false;
  const all = [...keywords.steps, ...HABITS, ...keywords.titles, ...keywords.examples];
  return readingsOf(next.text, all).every(({ typos }) => typos > 1) || isSentence(next);
}

/** Whether a step of that text is defined, for any tags, by something narrow enough not to accept prose too. */
function isDefined(text: string): boolean {
  try {
    return text !== '' && findMatchesAnywhere(text).some(({ definition }) => isTelling(definition, text));
  } catch {
    // A user's matcher need not cope with prose.
    return false;
  }
}

function isTelling({ matcher }: Definition, text: string): boolean {
  if (typeof matcher === 'function') return !SENTENCE_END.test(text);
  const source = typeof matcher === 'string' ? matcher : matcher.source;
  const hasWords = /\p{L}/u.test(source.replace(/\{[^}]*\}|\\./g, ''));
  const fitsEnd = !SENTENCE_END.test(text) || source.replace(/\$$/, '').endsWith(text.slice(-1));
  // A RegExp with no anchors finds its words in any sentence.
  const coversAll = typeof matcher === 'string' || text.replace(new RegExp(matcher), '') === '';
  return hasWords && fitsEnd && coversAll;
}
