import type * as Messages from '@cucumber/messages';
import { warn } from '../../../steps/warnings';
import { NUMBER_TAG } from '../tags';
import type { FeatureFile } from './file';

/** A tag of ours with something that is meant as a value. A bare `@timeout` may be a topic, and is a plain tag. */
const WITH_VALUE = /^@(timeout|retries|soft)(?:[:=(]|\d+$)/i;

const FIXES: Record<string, string> = {
  timeout: 'Write it like @timeout:5000, in milliseconds.',
  retries: 'Write it like @retries:2.',
  soft: 'Write @soft, with no value.',
};

export function warnOfInvalidTags({ file, hasPlainTags }: FeatureFile, tags: readonly Messages.Tag[]): void {
  if (hasPlainTags) return;
  for (const { name, location } of tags) {
    const meant = WITH_VALUE.exec(name)?.[1]?.toLowerCase();
    if (!meant || NUMBER_TAG.test(name)) continue;
    warn('INVALID_TAG', { file, line: location.line }, `The tag ${name} has no effect. ${FIXES[meant]}`);
  }
}
