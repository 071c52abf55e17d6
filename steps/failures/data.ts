// A step's data, as failures and reports show it: short, and without its secrets.
import { types } from 'node:util';
import { shorten, show } from '../show';

const MASK = '***';
const SECRET_WORDS =
  'pass(?:word|wd|phrase)|secret|token|credential|authori[sz]ation|cookie|(?:api|private|access)[ _-]?key';
const SECRET_KEY = new RegExp(`${SECRET_WORDS}|(?:^|[ _.-])(?:pass|pwd|pin|auth)$`, 'i');
/** `password: x`, `"token": "x"` and `secret=x` in a text. */
const SECRET_PAIR = new RegExp(
  `((?:${SECRET_WORDS})[\\w-]{0,40}["']?[ \\t]*[:=][ \\t]*)("(?:\\\\.|[^"\\\\])*"|'[^']*'|[^\\n&]+)`,
  'gi',
);
const SECRET_ELEMENT = new RegExp(`(<[\\w:-]{0,40}(?:${SECRET_WORDS})[^<>]{0,200}>)[^<]+(?=</)`, 'gi');
const URL_PASSWORD = /(:\/\/[^\s/:@]*:)[^\s/@]+(?=@)/g;

const MOST_LINES = 10;
const MOST_ITEMS = 30;
const DEPTH = 3;

/** A table as its rows, a text of several lines as those lines, and any other value on one line. */
export function showData(data: unknown): string {
  try {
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
    return show(masked(value, DEPTH), limit);
  } catch {
    return '[a value that cannot be read]';
  }
}

function maskText(text: string): string {
  return text
    .replace(SECRET_PAIR, `$1${MASK}`)
    .replace(SECRET_ELEMENT, `$1${MASK}`)
    .replace(URL_PASSWORD, `$1${MASK}`);
}

/** Masks the cells under a heading that names a secret, and those to the right of a first cell that does. */
function maskTable(rows: readonly (readonly string[])[]): string[][] {
  const [headings = []] = rows;
  // `| password | x |` on top is a key and its value. `| password | user |` looks the same, and is masked both ways.
  return rows.map((row, at) =>
    row.map((cell, column) => {
      const isUnder = at > 0 && isSecretKey(headings[column]);
      const isBeside = column > 0 && isSecretKey(row[0]);
      return isUnder || isBeside ? MASK : maskText(cell);
    }),
  );
}

function isSecretKey(key: unknown): boolean {
  return typeof key === 'string' && SECRET_KEY.test(key);
}

/** The value of an entry, as in `['Authorization', x]`, or of a flag, as in `['--token', x]`. */
function followsSecretKey(list: unknown[], at: number): boolean {
  const before = list[at - 1];
  return isSecretKey(before) && (list.length === 2 || /^--?[\w-]+$/.test(String(before)));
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

/** A copy to show. It keeps an instance's name, but not its way of showing itself, which would know no mask. */
function masked(value: unknown, depth: number): unknown {
  if (typeof value === 'string') return maskText(value.slice(0, 2000));
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof URL) return maskText(value.href);
  if (types.isDate(value) || types.isRegExp(value) || ArrayBuffer.isView(value)) return value;
  if (value instanceof Error) return maskText(`${value.name}: ${value.message}`);
  if (depth === 0) return Array.isArray(value) ? [undefined] : { more: undefined };

  const inner = (item: unknown): unknown => masked(item, depth - 1);
  const entry = ([key, item]: [unknown, unknown]): [unknown, unknown] => [
    key,
    isSecretKey(key) ? MASK : inner(item),
  ];
  if (Array.isArray(value)) {
    const items = value
      .slice(0, MOST_ITEMS)
      .map((item, at) => (followsSecretKey(value, at) ? MASK : inner(item)));
    return Object.assign(items, { length: value.length });
  }
  if (types.isSet(value)) return new Set([...value].slice(0, MOST_ITEMS).map(inner));
  if (Symbol.iterator in value && 'get' in value) {
    return new Map([...(value as Iterable<[unknown, unknown]>)].slice(0, MOST_ITEMS).map(entry));
  }
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([, field]) => field.enumerable && 'value' in field)
    .slice(0, MOST_ITEMS)
    .map(([key, field]) => entry([key, field.value]) as [string, unknown]);
  return Object.setPrototypeOf(Object.fromEntries(fields), prototypeNamed(value.constructor?.name)) as object;
}

/** `inspect` takes a value's name from its class. */
function prototypeNamed(name: unknown): object {
  if (typeof name !== 'string' || name === 'Object') return Object.prototype;
  return Object.defineProperty(class {}, 'name', { value: name }).prototype;
}
