// A mistake would let a test check less than its author wrote, so it fails. The setting `allow` turns one off.
import { shared } from './shared';
import type { Site } from './site';

/** What follows `ERR_FREDASTAIRE_` in the code of a mistake. docs/errors.md gives each one's cause and fix. */
export const MISTAKE_KINDS = [
  'ASSIGNMENT_AS_CHECK',
  'ASYNC_DESCRIBE',
  'DEPENDENT_SPEC',
  'DUPLICATE_COLUMN',
  'EMPTY_SCRIPT',
  'EMPTY_SELECTION',
  'FALSY_RESULT',
  'IGNORED_LOCK',
  'INCOMPLETE_EACH',
  'INVALID_TAG',
  'NO_TESTS',
  'OPEN_ROW',
  'READ_AS_DESCRIPTION',
  'STATUS_RESULT',
  'UNHANDLED_REJECTION',
  'UNKNOWN_PLACEHOLDER',
  'UNSAFE_INTEGER',
  'UNUSED_DATA',
  'UNUSED_FUNCTION',
] as const;

/** What follows `WARN_FREDASTAIRE_` in the code of something that is only ever a warning. */
export const WARNING_KINDS = ['EMPTY_FEATURE', 'EMPTY_OUTLINE', 'REPLACED_STEP', 'STALE_MODULE'] as const;

export type MistakeKind = (typeof MISTAKE_KINDS)[number];
/** Under cucumber-js's rules, a mistake is a warning too. */
export type WarningKind = (typeof WARNING_KINDS)[number] | MistakeKind;

export interface Mistake {
  kind: MistakeKind;
  site: Site | undefined;
  /** What is wrong, and then the fix. */
  message: string;
}

const allowed = shared('allowed mistakes', () => ({ kinds: [] as readonly string[] }));

/** @param kinds the value of the setting `allow` */
export function setAllowed(kinds: readonly string[] = []): void {
  allowed.kinds = kinds;
}

export function isAllowed(kind: WarningKind): boolean {
  return allowed.kinds.includes(kind);
}
