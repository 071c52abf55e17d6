// The tags that mean something to us, and the tags that only look like them.
import { isSwap, typosBetween } from './spelling';

const LOCK = '@lock:';

/** These work in any title. */
export const SCHEDULING_TAGS = ['@lock', '@exclusive', '@serial', '@parallel'];
/** These work only above a feature, a rule, a scenario or its examples. */
export const FEATURE_TAGS = ['@timeout', '@retries', '@soft', '@skip', '@only', '@failing'];

const WITH_VALUE: Record<string, { sound: RegExp; fix: string; other: string }> = {
  '@lock': { sound: /^@lock:./, fix: 'Write it like @lock:db.', other: '@locks' },
  '@timeout': {
    sound: /^@timeout:\d+$/,
    fix: 'Write it like @timeout:5000, in milliseconds.',
    other: '@timeouts',
  },
  '@retries': { sound: /^@retries:\d+$/, fix: 'Write it like @retries:2.', other: '@retry' },
};

/** Teams have tags of their own such as `@skip:firefox`. */
const OFTEN_QUALIFIED = ['@skip', '@only', '@failing'];

/** Whether a tag keeps other tests from running beside its own. */
export function isLock(tag: string): boolean {
  return tag === '@exclusive' || (tag.startsWith(LOCK) && tag !== LOCK);
}

/** If a tag is nearly one of `ours`, and so has no effect, this says what to write. */
export function invalidTagMessage(tag: string, ours: readonly string[]): string | undefined {
  // `@lock-screen` has no value, and is a tag of the user's.
  const [, name = '', value = ''] = /^(@[a-z]+)([:=(].*|\d+)?$/is.exec(tag) ?? [];
  const meant = ours.find((own) => isMistakeFor(own, name.toLowerCase(), value));
  if (!meant || tag === meant || WITH_VALUE[meant]?.sound.test(tag)) return undefined;
  return `The tag ${tag} has no effect. ${WITH_VALUE[meant]?.fix ?? `Write ${meant}${value && ', with no value'}.`}`;
}

function isMistakeFor(own: string, name: string, value: string): boolean {
  // In a short name, one other letter makes another word, as in `@mock:db`. An extra letter at the end makes a plural.
  // Neither is a typo.
  const isMisspelt =
    isSwap(name, own) || (own.length > 7 && typosBetween(name, own) === 1 && !name.startsWith(own));
  const isNear = name === own || isMisspelt;
  const hasValue = /^[:=(]/.test(value);
  const other = WITH_VALUE[own]?.other;
  if (!other) return isNear && (!value || (hasValue && !OFTEN_QUALIFIED.includes(own)));
  // A bare `@timeout` or `@lock` may be a topic.
  return (isNear || name === other) && (own === '@lock' ? hasValue : value !== '');
}
