// What counts as a secret in the values that failures and reports show.

export const MASK = '***';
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

export function maskText(text: string): string {
  return text
    .replace(SECRET_PAIR, `$1${MASK}`)
    .replace(SECRET_ELEMENT, `$1${MASK}`)
    .replace(URL_PASSWORD, `$1${MASK}`);
}

export function isSecretKey(key: unknown): boolean {
  return typeof key === 'string' && SECRET_KEY.test(key);
}

/** The value of an entry, as in `['Authorization', x]`, or of a flag, as in `['--token', x]`. */
export function followsSecretKey(list: unknown[], at: number): boolean {
  const before = list[at - 1];
  return isSecretKey(before) && (list.length === 2 || /^--?[\w-]+$/.test(String(before)));
}
