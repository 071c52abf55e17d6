import { relative } from 'node:path';

/** Mocha's error names the file, and then quotes the first character that is no JSON. */
const UNREADABLE_CHARACTER = /Unable to (?:read\/)?parse (.+?): \w*Error.*?([\ufeff\ufffd])/;

/**
 * Mocha reads JSON only as UTF-8 with no byte-order mark. Its error quotes the mark, which a terminal does not show.
 *
 * @param said what Mocha threw or printed
 * @returns one line that names the cause, if that is the cause
 */
export function explainByteOrderMark(said: string): string | undefined {
  const [, file, character] = UNREADABLE_CHARACTER.exec(said) ?? [];
  if (!file) return undefined;
  const cause =
    character === '\ufeff' ? 'starts with a byte-order mark' : 'is in an encoding other than UTF-8';
  return `${relative('', file)} ${cause}, which Mocha cannot read. Save it as UTF-8 without a BOM.`;
}
