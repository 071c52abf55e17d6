import { tokensOf } from '../libraries';
import type { Definition } from '../registry/store';
import { locate, type Location } from '../site';
import { sourceText, sourceVersion } from '../user-files';

/** What a file's text says about steps. It is read only when a location must be shown. */
export interface Source {
  /** The lines on which each word or string stands as the key of an object. */
  keys: Map<string, number[]>;
  /** The lines of its `addSteps(` calls. */
  additions: number[];
  /** Its `step('…')` calls with a literal text. `method` marks `something.step(…)`, which may not be ours. */
  calls: { text: string; line: number; method: boolean }[];
  /** What it names in `import` and `require`. */
  imports: string[];
  importsUs: boolean;
}

export interface Token {
  type: string;
  /** As written. */
  raw: string;
  /** The value of a string. */
  text: string | undefined;
  line: number;
  /** Its offset in the file. */
  start: number;
}

const cache = new Map<string, { modified: number; source: Source }>();

export function readSource(file: string): Source {
  try {
    const modified = sourceVersion(file);
    const known = cache.get(file);
    if (known?.modified === modified) return known.source;
    const source = scan(sourceText(file));
    cache.set(file, { modified, source });
    return source;
  } catch {
    // Code from a bundle or from `eval` has no file to read, and a test may have mocked the disk; the call's own line stands in.
    return scan('');
  }
}

/** The line of a definition's key: within its `addSteps` call, or else the nearest above. Failing that, the call. */
export function locateDefinition({ name, matcher, site, foreign }: Definition): Location | undefined {
  const call = locate(site);
  if (!call || foreign || typeof matcher !== 'string') return call;
  const { keys, additions } = readSource(call.file);
  const lines = keys.get(name) ?? [];
  const next = additions.find((line) => line > call.line) ?? Infinity;
  const previous = additions.findLast((line) => line < call.line) ?? 0;
  const line =
    lines.find((each) => each >= call.line && each <= next) ??
    lines.findLast((each) => each < call.line && each > previous);
  return { file: call.file, line: line ?? call.line };
}

function scan(code: string): Source {
  const tokens = tokenize(code);
  const importsUs = tokens.some(({ text }) => text === 'fredastaire' || text === 'fredastaire/steps');
  const source: Source = { keys: new Map(), additions: [], calls: [], imports: [], importsUs };
  const raw = (at: number): string => tokens[at]?.raw ?? '';
  tokens.forEach((token, at) => {
    const { line } = token;
    if (token.raw === 'addSteps' && raw(at + 1) === '(') {
      source.additions.push(line);
      // A name that is the call's own argument is on the call's line.
      const name = tokens[at + 2]?.text;
      if (name !== undefined) addKey(source, name, line);
    }
    const text = token.raw === 'step' && raw(at + 1) === '(' ? tokens[at + 2]?.text : undefined;
    if (text !== undefined && /^[,)]$/.test(raw(at + 3))) {
      source.calls.push({ text, line, method: raw(at - 1) === '.' });
    }

    const isImported = /^(?:from|import)$/.test(raw(at - 1));
    const isRequired = raw(at - 2) === 'require' && raw(at - 1) === '(';
    if (token.text !== undefined && (isImported || isRequired)) source.imports.push(token.text);

    const computed = raw(at - 1) === '[' && raw(at + 1) === ']' ? 1 : 0;
    const starts = /^(?:[{,]|async)$/.test(raw(at - 1 - computed));
    const ends = (token.text === undefined ? /^[:(,}]$/ : /^[:(]$/).test(raw(at + 1 + computed));
    if (starts && ends) addKey(source, token.text ?? token.raw, line);
  });
  return source;
}

function addKey({ keys }: Source, key: string, line: number): void {
  const lines = keys.get(key);
  if (lines) lines.push(line);
  else keys.set(key, [line]);
}

export function tokenize(code: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  let start = 0;
  for (const { type, value } of tokensOf(code)) {
    if (!/Comment|WhiteSpace|LineTerminator/.test(type)) {
      const isString = type === 'StringLiteral' || type === 'NoSubstitutionTemplate';
      const text = isString ? unescape(value.slice(1, -1)) : undefined;
      tokens.push({ type, raw: value, text, line, start });
    }
    start += value.length;
    line += value.match(/\r\n?|\n/g)?.length ?? 0;
  }
  return tokens;
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\n': '' };

function unescape(text: string): string {
  return text.replace(/\\(u\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2}|.)/gis, (_, code: string) => {
    if (code.length === 1) return ESCAPES[code] ?? code;
    return String.fromCodePoint(parseInt(code.replace(/[ux{}]/gi, ''), 16));
  });
}
