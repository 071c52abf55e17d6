// How a rename searches for a step's name: in which files, and which texts there may stand for the step.
import type { Definition } from '../../../steps/registry/store';
import { isFeatureFile } from '../../gherkin/file-names';
import type { Catalog } from './catalog';
import { mentionsSteps } from './packages';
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

/** The other code that may use a definition. A test can load such a file as it runs, and hand it our functions. */
export function helpersOf(catalog: Catalog, search: NameSearch): string[] {
  const known = new Set(codeFilesOf(catalog));
  return catalog.files({ fresh: false }).filter((file) => {
    if (known.has(file) || isFeatureFile(file)) return false;
    const text = catalog.texts.get(file);
    return RUNS_STEPS.test(text) || search.mayBeIn(text);
  });
}

/** Tells whether a range of a file is the name of a definition there. */
export function definersIn(catalog: Catalog, file: string): (range: Range) => boolean {
  const startOf = ({ start }: Range): string => `${start.line}:${start.character}`;
  const ranges = [...catalog.definitionsIn(file).values()].flatMap(({ name }) => name?.range ?? []);
  const starts = new Set(ranges.map(startOf));
  return (range) => starts.has(startOf(range));
}

export const SCRIPT_KEYWORD = /^(?:given|when|then|thus|and|but|\*)\s+/i;

/** Tells whether a text, or what is known of one, may stand for a definition. */
export class NameSearch {
  private readonly words: string[];

  constructor(private readonly definition: Definition) {
    this.words = (wordingOf(definition) ?? []).map((part) => fixedText(part)?.trim() ?? '').filter(Boolean);
  }

  matches(text: string): boolean {
    return matchesOrNone({ text, tags: undefined }).some(({ definition }) => definition === this.definition);
  }

  isScriptLine(line: string): boolean {
    const text = line.replace(SCRIPT_KEYWORD, '');
    return this.matches(text) || (/<\w+>/.test(text) && this.mayBeMadeOf(text.split(/<\w+>/)));
  }

  /** Whether a file has the longest word of the name. Most files have not, and need not be scanned. */
  mayBeIn(code: string): boolean {
    const plain = this.words.flatMap((word) => word.match(/[a-z]+/gi) ?? []);
    const [longest = ''] = plain.sort((a, b) => b.length - a.length);
    return new RegExp(longest, 'i').test(code);
  }

  /** Either the pieces have all the words of the name, or the name has all the pieces. */
  mayBeMadeOf(all: string[]): boolean {
    const pieces = trimmed(all);
    const isInName = (piece: string): boolean => this.definition.name.includes(piece);
    return this.hasAllWords(all) || (pieces.length > 0 && pieces.every(isInName));
  }

  hasAllWords(all: string[]): boolean {
    const pieces = trimmed(all);
    return pieces.length > 0 && this.words.every((word) => pieces.some((piece) => piece.includes(word)));
  }
}

function trimmed(pieces: string[]): string[] {
  return pieces.map((piece) => piece.replace(/^[\s"']+|[\s"']+$/g, '').normalize()).filter(Boolean);
}
