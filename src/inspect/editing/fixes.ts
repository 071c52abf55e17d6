import { nearestDefinitions } from '../../../steps/failures/advice';
import { snippet } from '../../../steps/failures/snippet';
import { editDistance } from '../../../steps/libraries';
import { allDefinitions, type Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { snippet as foreignSnippet } from '../../cucumber/running/snippet';
import { escapeFor, quoteOf } from '../code/texts';
import { matchesOf } from '../judge';
import { definitionsOf, type Catalog } from './catalog';
import { positionsIn } from './ranges';
import type { Fix, Range } from './types';
import { fixedText, parametersIn, wordingOf, writeText } from './wording';
import { fillIn, matchesOrNone, type Reading, type WrittenStep } from './written-step';

const MOST_STEPS = 5;
const MOST_FILES = 3;
const MOST_TRIES = 200;

/** What can be done about the undefined steps on some lines. */
export function fixesIn(catalog: Catalog, file: string, { start, end }: Range): Fix[] {
  const undefinedSteps = catalog.stepsIn(file).flatMap((step) => {
    const isInside = step.range.start.line <= end.line && step.range.end.line >= start.line;
    const reading =
      isInside && !step.doubtful && step.readings.find((each) => matchesOrNone(each).length === 0);
    return reading ? { step, reading } : [];
  });
  return undefinedSteps
    .slice(0, MOST_STEPS)
    .flatMap(({ step, reading }) => [
      ...nearMatches(step, reading),
      ...newDefinitions(catalog, step, reading),
    ]);
}

function nearMatches(step: WrittenStep, reading: Reading): Fix[] {
  const { file, range, form, code } = step;
  const quote = code && quoteOf(code);
  if (form !== 'feature' && !quote) return [];
  return nearestDefinitions(reading.text.normalize()).flatMap((definition) => {
    const text = closestText(definition, step);
    if (text === undefined) return [];
    return { title: `Change to "${text}"`, range, edit: { file, range, newText: escapeFor(quote, text) } };
  });
}

/** Tries the step's words as values. Of the texts that the definition accepts in every row, it gives the closest. */
function closestText(definition: Definition, { text, readings }: WrittenStep): string | undefined {
  const wording = wordingOf(definition);
  if (!wording) return undefined;
  const ownWords = new Set(wording.flatMap((part) => fixedText(part)?.split(' ') ?? []));
  const words = text.match(/"[^"]*"|'[^']*'|<[^<>]*>|\S+/g) ?? [];
  const values = words
    .filter((word) => !ownWords.has(word))
    .flatMap((word) => [
      ...new Set([
        word,
        ...(word.match(/^"(.*)"$/)?.slice(1) ?? []),
        ...(word.match(/-?\d+(?:\.\d+)?/g) ?? []),
      ]),
    ]);
  const isAccepted = (candidate: string): boolean =>
    readings.every((reading) => {
      const matches = matchesOf({ text: fillIn(candidate, reading), tags: reading.tags });
      return matches.length === 1 && matches[0]?.definition === definition;
    });
  return selections(values, parametersIn(wording).length)
    .map((chosen) => writeText(wording, chosen, text))
    .sort((a, b) => editDistance(a, text) - editDistance(b, text))
    .find(isAccepted);
}

/** Ways to take so many of the items, in their order. */
function selections(items: string[], count: number): string[][] {
  let found: number[][] = [[]];
  for (let left = count; left > 0; left--) {
    const later = (taken: number[]): number[] =>
      [...items.keys()].slice((taken.at(-1) ?? -1) + 1, items.length - left + 1);
    found = found.flatMap((taken) => later(taken).map((at) => [...taken, at])).slice(0, MOST_TRIES);
  }
  return found.map((taken) => taken.map((at) => items[at]!));
}

function newDefinitions(catalog: Catalog, step: WrittenStep, { text, data }: Reading): Fix[] {
  const use = {
    keyword: step.keyword,
    text,
    data,
    site: {},
    asserts: step.readings[0]?.asserts ?? false,
  };
  return stepFilesFor(catalog, step.file).flatMap((file) => {
    const written = [...catalog.definitionsIn(file).values()];
    const isForeign = written.some(({ definition }) => definition.foreign);
    // The file may have imported the function under another name, or only some of `Given`, `When` and `Then`.
    const { callees } = catalog.codeIn(file);
    const known = written
      .flatMap(({ name, range }) => name?.callLines ?? range.start.line + 1)
      .flatMap((line) => callees.get(line) ?? []);
    const code = (isForeign ? foreignSnippet : snippet)([use]).replace(/^\w+/, (callee) => {
      const isCalled = [...callees.values()].includes(callee);
      return isCalled ? callee : (known.find((each) => each.endsWith(`.${callee}`)) ?? known[0] ?? callee);
    });

    const before = catalog.texts.get(file);
    const end = positionsIn(before)(before.length);
    const added = `${/[\r\n]$/.test(before) ? '' : '\n'}\n${code}\n`;
    const newText = before.includes('\r\n') ? added.replaceAll('\n', '\r\n') : added;
    return {
      title: `Define this step in ${showPath(file)}`,
      range: step.range,
      edit: { file, range: { start: end, end }, newText },
    };
  });
}

/** Where a new definition could go, starting with the files that define most of this file's steps. No other spec is offered. */
function stepFilesFor(catalog: Catalog, file: string): string[] {
  const scores = new Map(allDefinitions().map((definition) => [catalog.sourceOf(definition), 0]));
  for (const definition of catalog.stepsIn(file).flatMap(definitionsOf)) {
    const source = catalog.sourceOf(definition);
    scores.set(source, (scores.get(source) ?? 0) + 1);
  }
  const isSpec = (source: string): boolean =>
    catalog.codeIn(source).calls.some(({ callee }) => callee === 'given' || callee === 'thus');
  return [...scores]
    .sort(([, a], [, b]) => b - a)
    .map(([source]) => source)
    .filter((source) => catalog.owns(source) && (source === file || !isSpec(source)))
    .slice(0, MOST_FILES);
}
