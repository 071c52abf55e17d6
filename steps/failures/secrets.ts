// What counts as a secret in the values that failures and reports show.

export const MASK = '***';
const SECRET_WORDS =
  'pass(?:word|wd|phrase)|secret|token|credential|authori[sz]ation|cookie|(?:api|private|access)[ _-]?key';
/** These count only as the last word of a name, since they are part of many others. */
const SHORT_WORDS = 'pass|pwd|pin|auth';
const SECRET_KEY = new RegExp(`${SECRET_WORDS}|(?:^|[ _.-])(?:${SHORT_WORDS})$`, 'i');
const NAME_IN_TEXT = `(?:(?:${SECRET_WORDS})[\\w-]{0,40}|(?<![a-z\\d])(?:${SHORT_WORDS}))["']?[ \\t]*[:=][ \\t]*`;
/** A secret whose value goes on in the lines below, as a printed object or a YAML block does. */
const SECRET_BLOCK = new RegExp(`${NAME_IN_TEXT}(?:[\\w ()]{0,40}[[{|>]|'.*' \\+)\\r?$`, 'i');
/** `password: x`, `"token": "x"` and `secret=x` in a text. */
const SECRET_PAIR = new RegExp(`(${NAME_IN_TEXT})("(?:\\\\.|[^"\\\\])*"|'[^']*'|[^\\n&]+)`, 'gi');
const SECRET_ELEMENT = new RegExp(`(<[\\w:-]{0,40}(?:${SECRET_WORDS})[^<>]{0,200}>)[^<]+(?=</)`, 'gi');
const URL_PASSWORD = /(:\/\/[^\s/:@]*:)[^\s/@]+(?=@)/g;

export function maskText(text: string): string {
  return withoutSecretBlocks(text)
    .replace(SECRET_PAIR, `$1${MASK}`)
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

export function isSecretKey(key: unknown): boolean {
  return typeof key === 'string' && SECRET_KEY.test(key);
}

/** The value of an entry, as in `['Authorization', x]`, or of a flag, as in `['--token', x]`. */
export function followsSecretKey(list: unknown[], at: number): boolean {
  const before = list[at - 1];
  return isSecretKey(before) && (list.length === 2 || /^--?[\w-]+$/.test(String(before)));
}
