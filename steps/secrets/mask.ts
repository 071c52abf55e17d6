// Masks the secrets of the environment, by their values.
import { toBytes } from '../platform';
import { knownSecrets, learnSecrets, SHORTEST_SECRET } from './environment';

export const MASK = '***';

// eslint-disable-next-line no-control-regex
const COLOUR = /\x1b\[[\d;]*m/g;
/** Fields that programs read, and that hold no text of a test. A mask in one would break a link or a format. */
const STRUCTURE = /^(?:id|file|path|uri|kind|status|type|mediaType|encoding|contentEncoding|\w+Ids?)$/;

const finders: SecretFinder[] = [];

function currentFinders(): SecretFinder[] {
  const secrets = knownSecrets();
  if (finders.length < secrets.size) {
    finders.push(...[...secrets].slice(finders.length).map((secret) => new SecretFinder(secret)));
  }
  return finders;
}

/**
 * Masks the secrets that `learnSecrets` has found so far.
 *
 * @param maskOf gives what stands in the place of each
 */
export function maskSecrets(text: string, maskOf: (hidden: string) => string = () => MASK): string {
  if (knownSecrets().size === 0) return text;
  const masked = replaceRanges(text, maskOf);
  if (!masked.includes('\x1b')) return masked;
  // A coloured diff may have codes in the middle of a secret. The colours are then given up.
  const plain = masked.replace(COLOUR, '');
  const maskedPlain = replaceRanges(plain, maskOf);
  return maskedPlain === plain ? masked : maskedPlain;
}

/** Plain data with every text in it masked. What holds no secret is not copied. */
export function maskAll<Data>(data: Data): Data {
  learnSecrets();
  return knownSecrets().size === 0 ? data : (maskWithin(data) as Data);
}

/** Where a secret may start whose rest is still to come. It is the length of the text if none may. */
export function startOfOpenSecret(text: string): number {
  let longest = 0;
  for (const line of currentFinders().flatMap(({ lines }) => lines)) {
    const tail = text.slice(1 - line.length);
    let at = tail.indexOf(line.charAt(0));
    while (at >= 0 && !line.startsWith(tail.slice(at))) at = tail.indexOf(line.charAt(0), at + 1);
    if (at >= 0) longest = Math.max(longest, tail.length - at);
  }
  const start = text.length - longest;
  if (longest === 0) return start;
  // That place may lie inside a complete secret. Cutting there would leave both halves unmasked, so go back to its
  // start.
  return rangesIn(text).find(([from, to]) => from < start && start < to)?.[0] ?? start;
}

/** In order, and with those that overlap joined. */
function rangesIn(text: string): Range[] {
  const ranges = currentFinders().flatMap((finder) => finder.rangesIn(text));
  const joined: Range[] = [];
  for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

function replaceRanges(text: string, maskOf: (hidden: string) => string): string {
  const joined = rangesIn(text);
  if (joined.length === 0) return text;
  const parts = joined.map(
    ([start, end], at) => text.slice(joined[at - 1]?.[1] ?? 0, start) + maskOf(text.slice(start, end)),
  );
  return parts.join('') + text.slice(joined.at(-1)?.[1]);
}

function maskWithin(data: unknown): unknown {
  if (typeof data === 'string') return maskSecrets(data);
  if (typeof data !== 'object' || data === null) return data;
  let copy: object | undefined;
  for (const [key, value] of Object.entries(data)) {
    // Attachments are masked as they are taken, when their bytes are at hand.
    if (STRUCTURE.test(key) || key === 'body') continue;
    const masked = maskWithin(value);
    if (Object.is(masked, value)) continue;
    copy ??= Array.isArray(data) ? [...(data as unknown[])] : { ...data };
    Reflect.set(copy, key, masked);
  }
  return copy ?? data;
}

// Finds a secret in a text, also where it has been escaped, encoded, indented or cut.

type Range = [start: number, end: number];

/** A regular expression has a greatest size, so a longer secret is looked for in parts. */
const LONGEST_PART = 200;
/** So much of a secret must stand beside an ellipsis to be known as a piece of it. */
const SHORTEST_PIECE = 6;
/** `inspect` closes its quote before the dots. */
const ELLIPSIS = /['"`]?(?:…|\.\.\.)/g;
/** The last bytes that `inspect` shows of a long `Buffer`. */
const BYTES_BEFORE_ELLIPSIS = /(?:[\da-f]{2} ){5}[\da-f]{2}(?= (?:…|\.\.\.))/g;
const LETTER_ESCAPES: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\b': 'b', '\f': 'f' };

class SecretFinder {
  /** As it is, and as it stands between each kind of quotes. */
  private readonly spellings: string[];
  /** Those of its lines that are long enough to be secrets by themselves. */
  readonly lines: string[];
  private readonly patterns: RegExp[];
  private readonly inHex: string;

  constructor(secret: string) {
    this.inHex = hexOf(secret).join(' ');
    const inJson = JSON.stringify(secret).slice(1, -1);
    const inBackticks = inJson.replaceAll('\\"', '"');
    this.spellings = [...new Set([secret, inJson, inBackticks, inBackticks.replaceAll("'", "\\'")])];
    // A stack, a diff or `inspect` puts something between the lines.
    this.lines = secret
      .split(/[\r\n]+/)
      .map((line) => line.trim())
      .filter((line) => line.length >= SHORTEST_SECRET);
    const sources = [
      ...[secret, ...this.lines].flatMap(partsOf).map(escapedPattern),
      ...partsOf(secret).flatMap(encodedPatterns),
    ];
    this.patterns = [...new Set(sources)].map((source) => new RegExp(source, 'gi'));
  }

  rangesIn(text: string): Range[] {
    const ranges: Range[] = [];
    for (const pattern of this.patterns) {
      for (let found; (found = pattern.exec(text));) ranges.push([found.index, pattern.lastIndex]);
    }
    for (let found; (found = ELLIPSIS.exec(text));) {
      for (const spelling of this.spellings) {
        for (const start of [found.index - SHORTEST_PIECE, ELLIPSIS.lastIndex]) {
          ranges.push(...piecesAt(text, start, spelling));
        }
      }
    }
    for (const found of text.includes('<Buffer') ? text.matchAll(BYTES_BEFORE_ELLIPSIS) : []) {
      ranges.push(...piecesAt(text, found.index, this.inHex, found[0].length));
    }
    return ranges;
  }
}

/**
 * Finds a secret that was cut short. If the characters at `start` occur in the secret, the match is extended both ways
 * as far as it goes.
 */
function piecesAt(text: string, start: number, secret: string, length = SHORTEST_PIECE): Range[] {
  const seed = text.slice(Math.max(0, start), start + length);
  if (seed.length < length) return [];
  const pieces: Range[] = [];
  for (let at = secret.indexOf(seed); at >= 0; at = secret.indexOf(seed, at + 1)) {
    let [before, after] = [0, length];
    while (before < at && text[start - before - 1] === secret[at - before - 1]) before++;
    while (at + after < secret.length && text[start + after] === secret[at + after]) after++;
    pieces.push([start - before, start + after]);
  }
  return pieces;
}

/** The parts overlap, so that the last is not short, and so that their encoded forms leave no gap. */
function partsOf(secret: string): string[] {
  const characters = [...secret];
  const parts: string[] = [];
  for (
    let at = 0;
    at === 0 || at + SHORTEST_SECRET < characters.length;
    at += LONGEST_PART - SHORTEST_SECRET
  ) {
    parts.push(characters.slice(at, at + LONGEST_PART).join(''));
  }
  return parts;
}

/** Each sign may stand as it does in JSON, in JSON within JSON, in code, in a URL or in XML. */
function escapedPattern(text: string): string {
  return text.replace(/[^A-Za-z\d]/gu, (sign) => {
    const units = sign.split('').map((unit) => unit.charCodeAt(0).toString(16).padStart(4, '0'));
    const forms = [
      String.raw`\\{0,7}` + units.map((unit) => String.raw`\u${unit}`).join(''),
      units.map((unit) => String.raw`\\{1,4}(?:u${unit}|x${unit.slice(2)})`).join(''),
      hexOf(sign)
        .map((byte) => `%(?:25)?${byte}`)
        .join(''),
      '&#?\\w{2,8};',
    ];
    if (sign in LETTER_ESCAPES) forms.push(String.raw`\\{1,4}${LETTER_ESCAPES[sign]}`);
    if (sign === ' ') forms.push('\\+');
    // The longest form comes first. Otherwise only the start of an escape at the end of the secret would be masked.
    return `(?:${forms.reverse().join('|')})`;
  });
}

/** As the bytes of a `Buffer` are shown or put in JSON, and in base64, as in the header of Basic authentication. */
function encodedPatterns(text: string): string[] {
  // Base64 takes three bytes at a time, so what stands before the secret decides which of three forms it has.
  const inBase64 = [0, 1, 2].map((offset) => {
    const bytes = toBytes(' '.repeat(offset) + text);
    const own = bytes
      .toString('base64')
      .slice(Math.ceil((offset * 4) / 3), Math.floor((bytes.length * 4) / 3));
    return own.replaceAll('+', '[+-]').replaceAll('/', '[/_]');
  });
  return [hexOf(text).join('\\s*'), toBytes(text).join(',\\s*'), ...inBase64];
}

function hexOf(text: string): string[] {
  return [...toBytes(text)].map((byte) => byte.toString(16).padStart(2, '0'));
}
