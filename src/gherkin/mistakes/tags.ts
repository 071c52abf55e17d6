import type * as Messages from '@cucumber/messages';
import { FEATURE_TAGS, invalidTagMessage, SCHEDULING_TAGS } from '../../text/own-tags';
import type { FeatureFile, Part } from './file';

const OWN_TAGS = [...FEATURE_TAGS, ...SCHEDULING_TAGS];

export function findInvalidTags(source: FeatureFile, part: Part & { tags: readonly Messages.Tag[] }): void {
  if (source.isPlain) return;
  for (const { name, location } of part.tags) {
    const message = invalidTagMessage(name, OWN_TAGS);
    if (message) source.report(part, 'INVALID_TAG', location.line, message);
  }
}
