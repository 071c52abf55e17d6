// A step's data, as failures and reports show it: short, and without its secrets.
import { types } from '../platform';
import { learnSecrets } from '../secrets/environment';
import { shorten, show } from '../show';
import { maskedCopy } from './masked-copy';
import { isSecretField, MASK, maskText } from './secrets';

const MOST_LINES = 10;

/** A table as its rows, a text of several lines as those lines, and any other value on one line. */
export function showData(data: unknown): string {
  try {
    learnSecrets();
    if (isTable(data)) return someLines([...showTable(data.raw()), ...linesOf(data.docString)]);
    if (typeof data === 'string' && data.includes('\n')) return someLines(linesOf(data));
    return showMasked(data, 300);
  } catch {
    return '[data that cannot be read]';
  }
}

/** Any value, on one line. */
export function showMasked(value: unknown, limit?: number): string {
  try {
    return show(maskedCopy(value), limit);
  } catch {
    return '[a value that cannot be read]';
  }
}

/** As `show` gives a value, unless it holds a secret. */
export function showWithoutSecrets(value: unknown, limit?: number): string {
  if (typeof value !== 'string' && typeof value !== 'object') return show(value, limit);
  return showMasked(value, Infinity).includes(MASK) ? showMasked(value, limit) : show(value, limit);
}

/** Masks the cells under a heading that names a secret, and those to the right of a first cell that does. */
function maskTable(rows: readonly (readonly string[])[]): string[][] {
  const [headings = []] = rows;
  // `| password | x |` on top is a key and its value. `| password | user |` looks the same, and is masked both ways.
  return rows.map((row, at) =>
    row.map((cell, column) => {
      const isUnder = at > 0 && isSecretField(headings[column], cell);
      const isBeside = column > 0 && isSecretField(row[0], cell);
      return isUnder || isBeside ? MASK : maskText(cell);
    }),
  );
}

function isTable(data: unknown): data is { raw(): string[][]; docString?: string } {
  if (typeof data !== 'object' || data === null || types.isProxy(data)) return false;
  return 'raw' in data && 'rowsHash' in data;
}

function showTable(table: string[][]): string[] {
  const rows = maskTable(table).map((row) => row.map((cell) => shorten(cell.replaceAll('\n', '\\n'), 40)));
  const shown = rows.slice(0, MOST_LINES);
  const widthOf = (column: number): number => Math.max(...shown.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => `| ${row.map((cell, column) => cell.padEnd(widthOf(column))).join(' | ')} |`);
}

function linesOf(text: string | undefined): string[] {
  return text === undefined ? [] : maskText(text).split('\n');
}

function someLines(lines: string[]): string {
  const shown = lines.slice(0, MOST_LINES).map((line) => shorten(line, 160));
  const hidden = lines.length - shown.length;
  return [...shown, ...(hidden > 0 ? [`… ${hidden} more`] : [])].join('\n');
}
