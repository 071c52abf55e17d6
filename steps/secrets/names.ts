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
