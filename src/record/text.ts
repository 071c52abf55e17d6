/* eslint-disable no-control-regex */

const UNPRINTABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff\p{Surrogate}]/gu;
/** Colours and cursor movements, and the brackets of a terminal's links. */
const TERMINAL_CODES = /\x1b\[[\d;:?]*[A-Za-z]|\x1b\]8;[^\x07\x1b]*(?:\x07|\x1b\\)/g;

/** A text without its colour codes, and with an escape for each control character. */
export function plainText(text: string): string {
  return text.search(UNPRINTABLE) < 0 ? text : visibleText(text.replace(TERMINAL_CODES, ''));
}

/** Drops nothing, for where a colour code may be the very difference. XML can hold the result. */
export function visibleText(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const digits = character.charCodeAt(0).toString(16);
    return digits.length > 2 ? `\\u${digits}` : `\\x${digits.padStart(2, '0')}`;
  });
}

export function isTextType(mediaType: string): boolean {
  return /^text\/|[/+](json|xml|yaml|javascript)\s*(;|$)/i.test(mediaType);
}
