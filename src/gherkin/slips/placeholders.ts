// Gherkin leaves a `<name>` with no column as it is, and a step that checks for an absence then passes.
import type * as Messages from '@cucumber/messages';
import { showInvisible } from '../../../steps/matching/characters';
import { warn } from '../../../steps/warnings';
import type { FeatureFile } from './file';
import { closedIn, isPlainElement, isWordyElement } from './markup';
import { slipsBetween } from './spelling';

/** A text in which Gherkin fills placeholders. */
interface Passage {
  text: string;
  line: number;
}

/** An outline, held against one of its tables of examples. */
interface Outline {
  isClosed: (name: string) => boolean;
  /** Undefined if it has no examples at all. */
  examples: Messages.Examples | undefined;
  columns: string[];
  unusedColumns: string[];
}

/** Anything in angle brackets but a comparison, or a tag that cannot be an opening one. */
const BRACKETED = /<(?![\s/!?])([^<>]*[^<>\s/])>/g;
const NAME = /^[\p{L}\p{N}_$][\p{L}\p{M}\p{N}_$. -]*$/u;

export function warnOfPlaceholders({ file, keywords }: FeatureFile, scenario: Messages.Scenario): void {
  const tables = scenario.examples.filter(({ tableHeader }) => tableHeader);
  const lacksExamples = scenario.examples.length === 0 && keywords.outlines.includes(scenario.keyword);
  if (tables.length === 0 && !lacksExamples) return;
  const passages = [{ text: scenario.name, line: scenario.location.line }, ...passagesOf(scenario.steps)];
  const texts = passages.map(({ text }) => text);
  const isClosed = closedIn(texts);
  for (const examples of lacksExamples ? [undefined] : tables) {
    const columns = columnsOf(examples);
    const unusedColumns = columns.filter((column) => !texts.some((text) => text.includes(`<${column}>`)));
    const outline = { isClosed, examples, columns, unusedColumns };
    for (const { text, line } of passages) {
      const message = unknownName(text, outline) ?? lostBracket(text, outline);
      if (message) warn('UNKNOWN_PLACEHOLDER', { file, line }, message);
    }
  }
}

export function warnOfBackgroundPlaceholders(
  { file }: FeatureFile,
  background: Messages.Background,
  scenarios: Messages.Scenario[],
): void {
  const columns = new Set(scenarios.flatMap(({ examples }) => examples.flatMap(columnsOf)));
  const passages = passagesOf(background.steps);
  const isClosed = closedIn(passages.map(({ text }) => text));
  for (const { text, line } of passages) {
    const column = [...columns].find((each) => text.includes(`<${each}>`) && !isClosed(each));
    if (column === undefined) continue;
    const message = `<${column}> stays as it is, since examples do not fill a background. Move the step into the outline.`;
    warn('UNKNOWN_PLACEHOLDER', { file, line }, message);
  }
}

function unknownName(text: string, outline: Outline): string | undefined {
  const { examples, columns, unusedColumns } = outline;
  for (const { 1: name = '', index } of text.matchAll(BRACKETED)) {
    if (columns.includes(name) || !isMeantAsPlaceholder(name, text.charAt(index - 1), outline)) continue;
    const subject = `<${showInvisible(name)}> stays as it is`;
    if (!examples) return `${subject}, since this outline has no examples. Add a table with that column.`;
    // Of two columns that are as near, the one that nothing uses is the likelier.
    const [nearest] = [...unusedColumns, ...columns].sort(
      (a, b) => slipsBetween(name, a) - slipsBetween(name, b),
    );
    const fix =
      nearest === undefined ? 'Add it.' : `Add it, or use the nearest, <${showInvisible(nearest)}>.`;
    return `${subject}, since the examples on line ${examples.location.line} have no such column. ${fix}`;
  }
  return undefined;
}

function isMeantAsPlaceholder(name: string, before: string, outline: Outline): boolean {
  const { isClosed, examples, columns, unusedColumns } = outline;
  if (isClosed(name)) return false;
  const isNear = (column: string): boolean => slipsBetween(name, column) <= Math.floor(column.length / 3);
  if (unusedColumns.some(isNear)) return true;
  if (isPlainElement(name)) return false;
  if (columns.some(isNear)) return true;
  if (!NAME.test(name)) return false;
  // `<input>` and `List<String>` are what they look like, unless a column is left over or there is none.
  const looksLikeCode = isWordyElement(name) || /\w/.test(before);
  return !looksLikeCode || !examples || unusedColumns.length > 0;
}

function lostBracket(text: string, { isClosed, columns }: Outline): string | undefined {
  for (const column of columns) {
    const unfilled = text.replaceAll(`<${column}>`, ' ');
    if (!column || !/[<>]/.test(unfilled) || !unfilled.includes(column) || isClosed(column)) continue;
    const name = column.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    // Neither an element with attributes, nor a comparison such as `a<b`.
    const unclosed = `(?<!\\w)<${name}(?![\\p{L}\\p{N}_]|[^<>]*[^<>\\s]\\s*>)`;
    const unopened = `${name}>(?<!(?:[\\p{L}\\p{N}_]|<\\S[^<>]*|<)${name}>)(?![\\w=])`;
    const found = new RegExp(`${unclosed}|${unopened}`, 'u').exec(unfilled);
    if (found) return `"${found[0]}" stays as it is, since it lacks a bracket. Write <${column}>.`;
  }
  return undefined;
}

function columnsOf(examples: Messages.Examples | undefined): string[] {
  return examples?.tableHeader?.cells.map(({ value }) => value) ?? [];
}

function passagesOf(steps: readonly Messages.Step[]): Passage[] {
  const passages: Passage[] = [];
  for (const { text, location, dataTable, docString } of steps) {
    passages.push({ text, line: location.line });
    for (const cell of dataTable?.rows.flatMap(({ cells }) => cells) ?? []) {
      passages.push({ text: cell.value, line: cell.location.line });
    }
    if (!docString) continue;
    // The media type stands on the line of the opening quotes.
    for (const [at, each] of [docString.mediaType ?? '', ...docString.content.split('\n')].entries()) {
      passages.push({ text: each, line: docString.location.line + at });
    }
  }
  return passages;
}
