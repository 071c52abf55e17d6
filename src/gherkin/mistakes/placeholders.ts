// Gherkin leaves a `<name>` with no column as it is, and a step that checks for an absence then passes.
import type * as Messages from '@cucumber/messages';
import { showInvisible } from '../../../steps/matching/characters';
import { typosBetween } from '../../text/spelling';
import type { FeatureFile, Part } from './file';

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

export function findPlaceholders(source: FeatureFile, scenario: Messages.Scenario): void {
  const tables = scenario.examples.filter(({ tableHeader }) => tableHeader);
  const lacksExamples = scenario.examples.length === 0 && source.keywords.outlines.includes(scenario.keyword);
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
      if (message) source.report(examples ?? scenario, 'UNKNOWN_PLACEHOLDER', line, message);
    }
    if (examples) findLostColumns(source, examples, outline);
  }
}

/** A column whose values never reach a step, although the outline or a cell names it. */
function findLostColumns(source: FeatureFile, examples: Messages.Examples, outline: Outline): void {
  const { columns, unusedColumns } = outline;
  const twice = columns.find((name, at) => columns.indexOf(name) < at && !unusedColumns.includes(name));
  if (twice !== undefined) {
    const message = `Two columns are named "${showInvisible(twice)}", so <${showInvisible(twice)}> never gets the values of the second. Rename one.`;
    source.report(examples, 'DUPLICATE_COLUMN', examples.tableHeader?.location.line ?? 0, message);
  }
  // Under cucumber-js's rules, a later column does fill in the cell.
  for (const row of source.isPlain || unusedColumns.length === 0 ? [] : examples.tableBody) {
    const texts = row.cells.map(({ value }) => value);
    const isInCell = (name: string): boolean =>
      texts.slice(0, columns.indexOf(name)).some((text) => text.includes(`<${name}>`)) &&
      !closedIn(texts)(name);
    const name = unusedColumns.find(isInCell);
    if (name === undefined) continue;
    const message = `<${showInvisible(name)}> stays as it is, since a cell is never filled in. Write the value in the cell, or move the placeholder into the step.`;
    source.report(row, 'UNKNOWN_PLACEHOLDER', row.location.line, message);
  }
}

export function findBackgroundPlaceholders(
  source: FeatureFile,
  background: Messages.Background,
  group: Part,
  scenarios: Messages.Scenario[],
): void {
  const columns = new Set(scenarios.flatMap(({ examples }) => examples.flatMap(columnsOf)));
  const passages = passagesOf(background.steps);
  const isClosed = closedIn(passages.map(({ text }) => text));
  for (const { text, line } of passages) {
    const column = [...columns].find((each) => text.includes(`<${each}>`) && !isClosed(each));
    if (column === undefined) continue;
    const message = `<${column}> stays as it is, since examples do not fill a background. Move the step into the outline.`;
    source.report(group, 'UNKNOWN_PLACEHOLDER', line, message);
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
      (a, b) => typosBetween(name, a) - typosBetween(name, b),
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
  const isNear = (column: string): boolean => typosBetween(name, column) <= Math.floor(column.length / 3);
  if (unusedColumns.some(isNear)) return true;
  if (isPlainElement(name)) return false;
  if (columns.some(isNear)) return true;
  if (!NAME.test(name)) return false;
  // `<input>` and `List<String>` are what they look like, unless a column is left over or there is none.
  const looksLikeCode = isWordyElement(name) || /\w/.test(before);
  return !looksLikeCode || !examples || unusedColumns.length > 0;
}

function lostBracket(text: string, { isClosed, columns, unusedColumns }: Outline): string | undefined {
  for (const column of columns) {
    const unfilled = text.replaceAll(`<${column}>`, ' ');
    if (!column || !/[<>]/.test(unfilled) || !unfilled.includes(column) || isClosed(column)) continue;
    const name = column.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    // Finds `<name` and `name>`, but not an HTML element with attributes or a comparison such as `a<b`.
    const unclosed = `(?<!\\w)<${name}(?![\\p{L}\\p{N}_]|[^<>]*[^<>\\s]\\s*>)`;
    const unopened = `${name}>(?<!(?:[\\p{L}\\p{N}_]|<\\S[^<>]*|<)${name}>)(?![\\w=])`;
    const found = new RegExp(`${unclosed}|${unopened}`, 'u').exec(unfilled);
    if (found) return `"${found[0]}" stays as it is, since it lacks a bracket. Write <${column}>.`;
    if (unusedColumns.includes(column) && unfilled.includes(`< ${column} >`)) {
      return `< ${column} > stays as it is, since it has spaces in it. Write <${column}>.`;
    }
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

/** Elements of HTML that nobody would name a column after. */
const PLAIN_ELEMENTS =
  /^(?:br|hr|p|h[1-6]|div|span|script|iframe|img|svg|html|head|meta|li|[ou]l|t[dhr]|em|strong|pre|wbr)$/i;

/** Elements of HTML whose names a column might have too. */
const WORDY_ELEMENTS =
  /^(?:[abisu]|article|audio|body|button|canvas|col|dialog|footer|form|header|input|label|link|main|nav|option|section|select|source|style|table|textarea|title|video)$/i;

/** Tells whether the texts close an element of some name, which makes `<name>` markup beyond doubt. */
function closedIn(texts: readonly string[]): (name: string) => boolean {
  const closings = new Set(
    texts
      .join('\n')
      .toLowerCase()
      .match(/<\/[^<>\s]+>/g),
  );
  return (name) => closings.has(`</${elementOf(name).toLowerCase()}>`);
}

function isPlainElement(name: string): boolean {
  return PLAIN_ELEMENTS.test(elementOf(name));
}

function isWordyElement(name: string): boolean {
  return WORDY_ELEMENTS.test(elementOf(name));
}

/** `<input disabled>` is an `input`. */
function elementOf(name: string): string {
  return name.replace(/\s.*/s, '');
}
