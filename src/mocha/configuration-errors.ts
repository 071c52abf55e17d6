import { readFileSync } from 'node:fs';
import { relative } from 'node:path';

/**
 * Mocha cannot read JSON that starts with a byte-order mark, and its error shows the mark as nothing at all.
 *
 * @param said what Mocha threw or printed
 * @returns one line that names the cause, if that is the cause
 */
export function explainByteOrderMark(said: string): string | undefined {
  const [, file] = /Unable to (?:read\/)?parse (.+?): \w*(?:Error|Exception)/.exec(said) ?? [];
  const start = file ? firstBytesOf(file) : '';
  if (!file || !/^(efbbbf|fffe|feff)/.test(start)) return undefined;
  const cause = start === 'efbbbf' ? 'starts with a byte-order mark' : 'is in UTF-16, with a byte-order mark';
  return `${relative('', file)} ${cause}, which Mocha cannot read. Save it as UTF-8 without a BOM.`;
}

function firstBytesOf(file: string): string {
  try {
    return readFileSync(file).toString('hex', 0, 3);
  } catch {
    return '';
  }
}
