import { tagsIn } from '../../../steps/matching/tags';
import { allDefinitions, type Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { isFeatureFile } from '../../gherkin/file-names';
import { escapeFor, quoteOf } from '../code/texts';
import type { Catalog } from './catalog';
import { readFeatureLines } from './feature-lines';
import { tagsAround } from './feature-steps';
import { contains, rangeOn, splitLines } from './ranges';
import type { Completion, Position, Range } from './types';
import { fixedText, wordingOf, type Part, type Wording } from './wording';

/** A step that the user is typing. */
interface DraftStep {
  range: Range;
  /** The text before the cursor. */
  typed: string;
  quote?: string;
  /** The sets of tags that it may run with. Undefined if they are not known. */
  tagSets: (readonly string[])[] | undefined;
}

export function completionsAt(catalog: Catalog, file: string, position: Position): Completion[] {
  const draft = (isFeatureFile(file) ? draftInFeature : draftInCode)(catalog, file, position);
  if (!draft) return [];
  const applies = ({ scope }: Definition): boolean => !scope || (draft.tagSets?.some(scope.holds) ?? true);
  const paths = new Map<string, string>();
  // A scoped definition wins over one with the same name and no scope, so it comes later and takes its place.
  const byName = new Map(
    allDefinitions()
      .filter(applies)
      .map((definition) => [definition.name, definition]),
  );
  return [...byName.values()].flatMap((definition) => {
    const wording = wordingOf(definition);
    if (!wording) return [];
    const source = catalog.sourceOf(definition);
    if (!paths.has(source)) paths.set(source, showPath(source));
    const detail = `${paths.get(source)}${definition.scope ? `, for ${definition.scope.tags}` : ''}`;
    return { label: definition.name, detail, range: draft.range, ...textsOf(wording, draft) };
  });
}

function draftInFeature(
  catalog: Catalog,
  file: string,
  { line, character }: Position,
): DraftStep | undefined {
  const lines = readFeatureLines(file, catalog.texts.get(file), catalog.dialect.language);
  const found = lines[line];
  if (found?.kind !== 'step') return undefined;
  const { keyword, text, written } = found;
  // In most languages a space follows the keyword, and belongs to it.
  if (character < Math.min(text.start, keyword.end + 1)) return undefined;
  const start = Math.min(text.start, character);
  const step = catalog.stepsIn(file).find(({ range }) => range.start.line === line);
  const known = step?.readings.flatMap(({ tags }) => (tags ? [tags] : [])) ?? [];
  return {
    range: rangeOn(line, start, Math.max(text.end, character)),
    typed: written.slice(start, character),
    tagSets: known.length > 0 ? known : [tagsAround(lines, line)],
  };
}

function draftInCode(catalog: Catalog, file: string, position: Position): DraftStep | undefined {
  for (const { text, titles } of catalog.codeIn(file).calls) {
    const quote = text && quoteOf(text);
    if (!quote) continue;
    const { range } = text;
    if (!contains(range, position) || range.start.line !== range.end.line) continue;
    const line = splitLines(catalog.texts.get(file))[position.line] ?? '';
    const typed = line.slice(range.start.character, position.character);
    return { range, typed, quote, tagSets: titles && [titles.flatMap(tagsIn)] };
  }
  return undefined;
}

/** What is typed already stays, values included, so that `I have 3 cu` completes to `I have 3 cukes`. */
function textsOf(wording: Wording, { typed, quote }: DraftStep): Pick<Completion, 'snippet' | 'text'> {
  const kept = partsTyped(wording, typed);
  let text = typed.slice(0, kept.length);
  let snippet = text.replace(/[$}\\]/g, '\\$&');
  const inSnippet = (words: string, special = /[$}\\]/g): string =>
    escapeFor(quote, words).replace(special, '\\$&');
  let stop = 0;
  for (const part of wording.slice(kept.count)) {
    if ('spellings' in part) {
      const [first = ''] = part.spellings;
      const choices = part.spellings.map((each) => inSnippet(each, /[,|\\]/g));
      // A choice cannot be empty, so optional words are a placeholder, to keep or to delete.
      if (part.spellings.length === 1) snippet += inSnippet(first);
      else {
        snippet += first
          ? `\${${++stop}|${choices.join()}|}`
          : `\${${++stop}:${inSnippet(part.spellings[1]!)}}`;
      }
      text += escapeFor(quote, first || part.spellings[1]!);
    } else {
      const around = part.parameter === '{string}' ? (quote === '"' ? "'" : '"') : '';
      const name = part.parameter.startsWith('{') ? part.parameter.slice(1, -1) || 'text' : 'value';
      snippet += `${around}\${${++stop}:${inSnippet(name)}}${around}`;
      text += around + name + around;
    }
  }
  return { snippet, text };
}

/** How many parts the typed text has in full, up to its last value, and how long they are in it. */
function partsTyped(wording: Wording, typed: string): { count: number; length: number } {
  let kept = { count: 0, length: 0 };
  let length = 0;
  for (const [at, part] of wording.entries()) {
    const taken = lengthOf(part, fixedText(wording[at + 1]) ?? ' ', typed.slice(length), at === 0);
    if (taken === undefined) break;
    length += taken;
    if ('parameter' in part) kept = { count: at + 1, length };
  }
  return kept;
}

function lengthOf(part: Part, next: string, rest: string, isFirst: boolean): number | undefined {
  if ('spellings' in part) return part.spellings.findLast((spelling) => rest.startsWith(spelling))?.length;
  const value = /^(?:"[^"]*"|'[^']*'|<[^<>]*>|-?\d+(?:\.\d+)?)/.exec(rest)?.[0];
  if (value) return value.length;
  // At the start, a plain word is more likely one that the user is searching for.
  const end =
    isFirst || /^\{(?:int|float|string)\}$/.test(part.parameter) ? -1 : rest.indexOf(next.charAt(0), 1);
  return end < 0 ? undefined : end;
}
