// Masks the secrets of the environment, by their values.
import { knownSecrets, learnSecrets } from './environment';
import { SecretFinder, type Range } from './find';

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
  // A whole secret may end as another starts, and must not be cut there.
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
