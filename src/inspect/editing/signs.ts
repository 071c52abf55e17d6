import type { Definition } from '../../../steps/registry/store';
import { fixedText, wordingOf } from './wording';
import { matchesOrNone } from './written-step';

export const SCRIPT_KEYWORD = /^(?:given|when|then|thus|and|but|\*)\s+/i;

/** Tells whether a text, or what is known of one, may stand for a definition. */
export class Signs {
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

  /** A quick look at the text of a file, which spares most files a reading. */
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
