// Masks secrets by their names, in the data and the output that failures and reports show.
import { MASK, maskSecrets } from '../secrets/mask';
import { isSecretKey, SECRET_WORDS, SHORT_WORDS, URL_PASSWORD } from '../secrets/environment';

export { isSecretKey, MASK };

/** Makes words match in any case. The flag `i` would not do, since other parts of the patterns look for capitals. */
function inAnyCase(words: string): string {
  return words.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

const NAME = [
  `(?:${inAnyCase(SECRET_WORDS)})[\\w-]{0,40}`,
  `(?<![A-Za-z\\d])(?:${inAnyCase(SHORT_WORDS)})`,
  `(?:${SHORT_WORDS.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())})`,
  `(?<=[a-z\\d])(?:${SHORT_WORDS.toUpperCase()})`,
].join('|');
/** JSON within JSON has backslashes before its quotes. */
const NAME_IN_TEXT = String.raw`(?:${NAME})(?:\\{0,7}["'])?[ \t]*[:=][ \t]*`;
const QUOTED = String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\+".{0,2000}?\\"(?=[,}\]])`;
/** A secret whose value goes on in the lines below, as a printed object or a YAML block does. */
const SECRET_BLOCK = new RegExp(`${NAME_IN_TEXT}(?:[\\w ()]{0,40}[[{|>]|'.*' \\+)\\r?$`);
/** `password: x`, `"token": "x"` and `secret=x` in a text. */
const SECRET_PAIR = new RegExp(`(${NAME_IN_TEXT})(?:${QUOTED}|[^\\n&]+)`, 'g');
/** `'Set-Cookie', 'x'` in a printed list, such as the raw headers of a response. */
const SECRET_ITEM = new RegExp(
  String.raw`([[,]\s{0,80}\\{0,7}["'][\w-]{0,40}?(?:${NAME})\\{0,7}["'],\s*)(?:${QUOTED})(?!\s*:)`,
  'g',
);
const SECRET_ELEMENT = new RegExp(`(<[\\w:-]{0,40}(?:${SECRET_WORDS})[^<>]{0,200}>)[^<]+(?=</)`, 'gi');
const FLAG_OR_HEADER = /^(?:--?[\w-]+|x-[\w-]+|[\w-]*(?:cookie|authorization))$/i;
const HINT = new RegExp(`${SECRET_WORDS}|${SHORT_WORDS}|://`, 'i');

/** A quick test that spares most texts the masking. */
export function mayHoldSecret(text: string): boolean {
  return HINT.test(text) || maskSecrets(text) !== text;
}

/** By value first, since the rules for names may take only a part of a value. */
export function maskText(text: string): string {
  if (!mayHoldSecret(text)) return text;
  return withoutSecretBlocks(maskSecrets(text))
    .replace(SECRET_PAIR, `$1${MASK}`)
    .replace(SECRET_ITEM, `$1${MASK}`)
    .replace(SECRET_ELEMENT, `$1${MASK}`)
    .replace(URL_PASSWORD, `$1${MASK}`);
}

/** Drops the lines that are indented under the name of a secret. */
function withoutSecretBlocks(text: string): string {
  if (!text.includes('\n')) return text;
  let blockIndent = Infinity;
  const isKept = (line: string): boolean => {
    const indent = line.search(/\S|$/);
    if (indent > blockIndent) return false;
    blockIndent = SECRET_BLOCK.test(line) ? indent : Infinity;
    return true;
  };
  return text.split('\n').filter(isKept).join('\n');
}

/** Whether a value is a secret by its key. A yes or no, as in `shouldPass: true`, never is. */
export function isSecretField(key: unknown, value: unknown): boolean {
  return isSecretKey(key) && typeof value !== 'boolean' && value !== 'true' && value !== 'false';
}

/** The value of an entry, as in `['Authorization', x]`, of a flag, as in `['--token', x]`, or of a raw header. */
export function followsSecretKey(list: readonly unknown[], at: number): boolean {
  const before = list[at - 1];
  return isSecretField(before, list[at]) && (list.length === 2 || FLAG_OR_HEADER.test(String(before)));
}

/** A cell of an outline's row. In a table of fields and values, the name of a secret stands in the cell before it. */
export function maskCell(headings: readonly string[], cells: readonly string[], column: number): string {
  const cell = cells[column] ?? '';
  const isSecret = isSecretField(headings[column], cell) || (column === 1 && isSecretField(cells[0], cell));
  return isSecret ? MASK : maskText(cell);
}
