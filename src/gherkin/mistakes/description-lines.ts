import type * as Messages from '@cucumber/messages';
import { findMatchesAnywhere } from '../../../steps/matching/lookup';
import type { Definition } from '../../../steps/registry/store';
import type { FeatureFile } from './file';
import { HABITS, readingsOf, type Keywords } from './keywords';

/** A line of a description that is not blank. */
export interface Line {
  number: number;
  /** Trimmed. */
  text: string;
  indent: number;
  /** Whether it is the first, or follows a blank line or a comment. */
  startsParagraph: boolean;
}

const SENTENCE_END = /[.,;!?。，]$/;

/** The syntax tree has a description's text without its comments, and no line numbers. */
export function linesOf(
  source: FeatureFile,
  node: { description: string; location: Messages.Location },
): Line[] {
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

export function isSentence({ text }: Line): boolean {
  return SENTENCE_END.test(text);
}

/** Whether the line after this one goes on with its sentence, as no part of a scenario would. */
export function runsOn(next: Line | undefined, keywords: Keywords): boolean {
  if (!next || next.startsParagraph || /^(?:\||"""|```|@)/.test(next.text)) return false;
  const all = [...keywords.steps, ...HABITS, ...keywords.titles, ...keywords.examples];
  return readingsOf(next.text, all).every(({ slips }) => slips > 1) || isSentence(next);
}

/** Whether a step of that text is defined, for any tags, by something narrow enough not to accept prose too. */
export function isDefined(text: string): boolean {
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
