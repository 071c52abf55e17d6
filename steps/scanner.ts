// The one scanner of JavaScript and TypeScript. It gives tokens with their places, and pairs their brackets.
import { tokensOf } from './libraries';

export interface Token {
  /** As js-tokens names it, such as `IdentifierName` or `TemplateHead`. */
  type: string;
  /** As written. */
  raw: string;
  /** The value of a string. */
  text: string | undefined;
  /** Counted from 1. */
  line: number;
  /** Its offset in the code. */
  start: number;
  /** Set if it opens or closes `()`, `[]`, `{}`, or a template literal with expressions. */
  bracket: 'open' | 'close' | undefined;
  /** For an opening bracket, the index of the token that closes it, or else the number of tokens. */
  end: number | undefined;
}

/**
 * The tokens of some code, without white space, comments and the text between JSX tags.
 *
 * @param file its ending tells whether the code may have JSX. Compiled code, such as a function's source, has no file.
 */
export function scan(code: string, file?: string): Token[] {
  const hasJsx = file !== undefined && !/\.[cm]?ts$/.test(file) && /<\/|\/>/.test(code);
  const tokens: Token[] = [];
  const open: Token[] = [];
  let line = 1;
  let start = 0;
  for (const { type, value } of tokensOf(hasJsx ? hideTypeParameters(code) : code, hasJsx)) {
    if (!/Comment|WhiteSpace|LineTerminator|JSXText/.test(type)) {
      const raw = code.slice(start, start + value.length);
      const isString = type === 'StringLiteral' || type === 'NoSubstitutionTemplate';
      const text = isString ? unescape(raw.slice(1, -1)) : undefined;
      const token: Token = { type, raw, text, line, start, bracket: bracketOf(type, raw), end: undefined };
      if (token.bracket === 'open') open.push(token);
      const opener = token.bracket === 'close' ? open.pop() : undefined;
      if (opener) opener.end = tokens.length;
      tokens.push(token);
    }
    start += value.length;
    line += value.match(/\r\n?|\n/g)?.length ?? 0;
  }
  for (const token of open) token.end = tokens.length;
  return tokens;
}

function bracketOf(type: string, raw: string): Token['bracket'] {
  if (type === 'TemplateHead' || /^[([{]$/.test(raw)) return 'open';
  return type === 'TemplateTail' || /^[)\]}]$/.test(raw) ? 'close' : undefined;
}

/**
 * js-tokens knows no TypeScript, so it would take the `<T,>` of a generic function for a tag, and the rest of the file for
 * text. These angle brackets become another operator: those of `<T,`, of `<T extends`, and of a `<T>` with no `</T>`.
 */
function hideTypeParameters(code: string): string {
  const closed = new Set(Array.from(code.matchAll(/<\/\s*([\w$]+)/g), ([, name]) => name));
  return code
    .replace(/<(?=(?:const\s+)?[\w$]+\s*(?:,|=|\sextends\s))/g, '~')
    .replace(/<([\w$]+)>/g, (tag, name: string) => (closed.has(name) ? tag : `~${name}~`));
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\n': '' };

function unescape(text: string): string {
  return text.replace(/\\(u\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2}|.)/gis, (written, code: string) => {
    if (code.length === 1) return ESCAPES[code] ?? code;
    const point = parseInt(code.replace(/[ux{}]/gi, ''), 16);
    return point <= 0x10ffff ? String.fromCodePoint(point) : written;
  });
}
