// How a rename searches for a step's name: in which files, and which texts there may stand for the step.
import type { Definition } from '../../../steps/registry/store';
import { isFeatureFile } from '../../gherkin/file-names';
import { GAP, isTemplate } from '../templates/gaps';
import { spellsOut } from '../templates/lookup';
import type { Catalog } from './catalog';
import { mentionsSteps } from './packages';
import { contains } from './ranges';
import type { Range } from './types';
import { fixedText, wordingOf } from './wording';
import { matchesOrNone } from './written-step';

const DEFINES_STEPS = /\b(?:Given|When|Then|defineStep)\s*\(/;
const RUNS_STEPS = /\b(?:step|runScript)\s*\(/;

/** The files that are loaded, and any others that mention steps. */
export function codeFilesOf(catalog: Catalog): string[] {
  const loaded = new Set(catalog.loadedFiles());
  const hasSteps = (text: string): boolean => mentionsSteps(text) || DEFINES_STEPS.test(text);
  return catalog
    .files({ fresh: false })
    .filter((file) => loaded.has(file) || (!isFeatureFile(file) && hasSteps(catalog.texts.get(file))));
}

/** Those, and the other code that may use a definition. A test can load such a file, and hand it our functions. */
export function filesToSearch(catalog: Catalog, definition: Definition): string[] {
  const word = longestWordOf(definition);
  const helpers = catalog.files({ fresh: false }).filter((file) => {
    const text = isFeatureFile(file) ? undefined : catalog.texts.get(file);
    return text !== undefined && (RUNS_STEPS.test(text) || word.test(text));
  });
  return [...new Set([...codeFilesOf(catalog), ...helpers])];
}

/** Most files lack it, and need not be parsed. */
export function longestWordOf(definition: Definition): RegExp {
  const plain = fixedWordsOf(definition).flatMap((words) => words.match(/[a-z]+/gi) ?? []);
  const [longest = ''] = plain.sort((a, b) => b.length - a.length);
  return new RegExp(longest, 'i');
}

/** Tells whether a range of a file lies in the name of a definition there. */
export function definersIn(catalog: Catalog, file: string): (range: Range) => boolean {
  const ranges = [...catalog.definitionsIn(file).values()].flatMap(({ name }) => name?.range ?? []);
  return ({ start }) => ranges.some((range) => contains(range, start));
}

/** Whether a text or a template may stand for a definition. */
export function standsFor(text: string, definition: Definition): boolean {
  return matchesOrNone({ text, tags: undefined }).some((match) => match.definition === definition);
}

export const SCRIPT_KEYWORD = /^(?:given|when|then|thus|and|but|\*)\s+/i;

/** For a line that may be anything. So a few shared words mean nothing, and a template must have them all. */
export function isScriptLine(line: string, definition: Definition): boolean {
  const text = line.trim().replace(SCRIPT_KEYWORD, '');
  if (isTemplate(text)) return spellsOut(text, definition);
  return (
    standsFor(text, definition) || (/<\w+>/.test(text) && standsFor(text.replace(/<\w+>/g, GAP), definition))
  );
}

/** For the texts in a computed argument. Either they have all the words of the name, or the name has all of them. */
export function mayBeMadeOf(texts: string[], definition: Definition): boolean {
  const pieces = texts
    .flatMap((text) => text.split(GAP))
    .map((piece) => piece.replace(/^[\s"']+|[\s"']+$/g, '').normalize())
    .filter(Boolean);
  const hasAllWords = fixedWordsOf(definition).every((words) =>
    pieces.some((piece) => piece.includes(words)),
  );
  return pieces.length > 0 && (hasAllWords || pieces.every((piece) => definition.name.includes(piece)));
}

function fixedWordsOf(definition: Definition): string[] {
  return (wordingOf(definition) ?? []).map((part) => fixedText(part)?.trim() ?? '').filter(Boolean);
}
