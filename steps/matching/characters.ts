// Characters that come along when text is pasted from a document, and that nobody can see.
import { lazyRegExp } from '../lazy-regexp';

const NO_BREAK_SPACE = /[\u00a0\u2007\u202f]/g;
const invisible = lazyRegExp(String.raw`(?! )[\p{Cc}\p{Cf}\p{Z}\p{Default_Ignorable_Code_Point}]`, 'gu');

/** Matches each line break, tab, escape and the like. */
export const controlCharacter = lazyRegExp(String.raw`\p{Cc}`, 'gu');

export function withPlainSpaces(text: string): string {
  return text.replace(NO_BREAK_SPACE, ' ');
}

/** For a message: `a<U+200B> user`. */
export function showInvisible(text: string): string {
  return text.replace(invisible(), (character) => `<U+${toHex(character.codePointAt(0) ?? 0)}>`);
}

/** For a string or a `RegExp` in code to paste: `a\u200B user`. */
export function escapeInvisible(code: string): string {
  const escape = (unit: string): string => `\\u${toHex(unit.charCodeAt(0))}`;
  return code.replace(invisible(), (character) => character.split('').map(escape).join(''));
}

function toHex(code: number): string {
  return code.toString(16).toUpperCase().padStart(4, '0');
}

/** NFC changes no text that is all below the combining marks. */
const MAY_CHANGE = /[^\0-\u02ff]/;

/** As `text.normalize()`, and faster for most texts. */
export function toNfc(text: string): string {
  return MAY_CHANGE.test(text) ? text.normalize() : text;
}
