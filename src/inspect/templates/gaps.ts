// A template is a text of which only some words are known, such as `I add ${n} bolts`. It is held as a string, with one
// character for each gap. Unicode keeps these characters for a program's inner use.
import { GAP } from '../../../steps/failures/snippet';
import { escapeRegExp } from '../editing/wording';

/** Stands for any text. */
export { GAP };
/** Each stands for any text without that quote. */
const QUOTED_GAPS: Record<string, string> = { '"': '\uFDD1', "'": '\uFDD2' };

export function isTemplate(text: string): boolean {
  return text.includes(GAP);
}

export function isGap(character: string): boolean {
  const code = character.charCodeAt(0);
  return code >= 0xfdd0 && code <= 0xfdd2;
}

export function mayHold(gap: string, character: string): boolean {
  return gap === GAP || character !== (gap === QUOTED_GAPS['"'] ? '"' : "'");
}

/** Whether a text has more than gaps, blanks and quotes. */
export function hasWords(text: string): boolean {
  return /[^\s"'\uFDD0-\uFDD2]/.test(text);
}

/** Takes it that a gap between quotes does not close them. */
export function withQuotedGaps(template: string): string {
  return template.replace(/"[^"]*"|(?<!\S)'[^']*'(?!\w)/g, (quoted) =>
    quoted.replaceAll(GAP, QUOTED_GAPS[quoted.charAt(0)]!),
  );
}

export function mayMake(template: string, text: string): boolean {
  if (!isTemplate(template)) return template === text;
  return new RegExp(`^${template.split(GAP).map(escapeRegExp).join('.*')}$`, 's').test(text);
}

/** A text that a template may make, for advice. */
export function exampleOf(text: string): string {
  return text.replaceAll(GAP, '1');
}
