// Which values of the environment are secrets. docs/secrets.md states these rules.
import { isExistingPath, variables } from '../platform';
import { shared } from '../shared';

/** A shorter value would be found in ordinary text too often. */
export const SHORTEST_SECRET = 8;

/** The shell's folders, what a package manager copies from package.json, and settings such as `TOKEN_FILE`. */
const ORDINARY_NAME =
  /^PWD$|^npm_package_(?!config_)|_(?:file|path|dir|name|type|mode|method|provider|domain|host|endpoint)$/i;
/**
 * In data, names with these endings are mostly ordinary, as `sortKey` is. Environment variables with them are mostly
 * secrets.
 */
const SECRET_VARIABLE = /(?:^|_)(?:key|pat|jwt|bearer|auth_header)$/i;
/** A name and its value, in a URL's query or in JSON. */
const NAMED_VALUE = /[?&]([\w-]+)=([^&#\s]+)|"([\w-]+)"\s*:\s*"((?:\\.|[^"\\])+)"/g;
/** Words that stand in for a secret. Masking them would hide much, and protect nothing. */
const ORDINARY_VALUE = /^(?:undefined|disabled|required|optional|password|postgres)$/i;

const known = shared('secrets', () => ({
  /** It only grows: a variable that a test has removed is still a secret. */
  secrets: new Set<string>(),
  /** By name, the value that was judged last. */
  judged: new Map<string, string>(),
  listener: undefined as ((secrets: string[]) => void) | undefined,
}));

export function knownSecrets(): ReadonlySet<string> {
  return known.secrets;
}

/**
 * Reads the environment again, since dotenv or a hook may have added to it. That is too slow to do for each text, so
 * call it once before masking what the user's code has just made.
 */
export function learnSecrets(): void {
  const environment = variables();
  for (const name of Object.keys(environment)) {
    const last = known.judged.get(name);
    // Reading a value is slow. An ordinary variable is read again only if it held a URL, which may gain a password.
    if (last !== undefined && !last.includes('://') && !hasSecretName(name)) continue;
    const value = String(environment[name]);
    if (value === last) continue;
    known.judged.set(name, value);
    addSecrets(secretsOf(name, value.trim()));
  }
}

/** Adds secrets that this process, or another one of the run, has found. */
export function addSecrets(secrets: readonly string[]): void {
  const added = secrets.filter((secret) => !known.secrets.has(secret));
  for (const secret of added) known.secrets.add(secret);
  if (added.length > 0) known.listener?.(added);
}

/** A worker uses this to send its secrets to the main process, which prints the worker's output. */
export function onNewSecrets(listener: (secrets: string[]) => void): void {
  known.listener = listener;
}

const verdicts = new Map<string, boolean>();

function hasSecretName(name: string): boolean {
  const verdict =
    verdicts.get(name) ?? ((isSecretKey(name) || SECRET_VARIABLE.test(name)) && !ORDINARY_NAME.test(name));
  verdicts.set(name, verdict);
  return verdict;
}

function secretsOf(name: string, value: string): string[] {
  const passwords = value.includes('://')
    ? [...value.matchAll(URL_PASSWORD)].map((found) => found[2] ?? '')
    : [];
  const parts = [...value.matchAll(NAMED_VALUE)].flatMap(([, inUrl, ofUrl, inJson, ofJson]) =>
    isSecretKey(inUrl ?? inJson) ? (ofUrl ?? ofJson ?? '') : [],
  );
  const candidates = [...passwords, ...parts].flatMap((each) => [each, decoded(each)]);
  if (hasSecretName(name) && !(/[\\/]/.test(value) && isExistingPath(value))) {
    // A message may have the token of `Bearer x` or the password of `user:x` by itself.
    candidates.push(value, value.replace(/^(?:Bearer +|Basic +|[\w.@-]+:(?!\/\/))/i, ''));
  }
  return candidates.filter((each) => each.length >= SHORTEST_SECRET && !ORDINARY_VALUE.test(each));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

// The names that mark a value as a secret.

export const SECRET_WORDS =
  'pass(?:word|wd|phrase)|secret|token|credential|authori(?:s|z)ation|cookie|(?:api|private|access)[ _-]?key';
/** These count only as the last word of a name, since they are part of many others. */
export const SHORT_WORDS = 'pass|pwd|pin|auth';
const SECRET_KEY = new RegExp(`${SECRET_WORDS}|(?:^|[ _.-])(?:${SHORT_WORDS})$`, 'i');
/** Where a capital starts a word, as in `dbPass` and `DBPass`. */
const CAPITAL = /(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g;

/** What comes before the password of a URL, and the password. It ends at the last `@` before the host. */
export const URL_PASSWORD = /(:\/\/[^\s/:@]*:)([^\s/@]+(?:@[^\s/@"']*)*)(?=@)/g;

export function isSecretKey(key: unknown): boolean {
  return typeof key === 'string' && (SECRET_KEY.test(key) || SECRET_KEY.test(key.replace(CAPITAL, ' ')));
}
