import type { SuiteRecord } from './types';
import { allAttachments } from './walk';

/** A larger attachment is only linked. */
export const MAX_INSIDE = 5 * 2 ** 20;
/** A report is one string as it is written and read, and a string has a greatest length. */
export const MAX_ALL_INSIDE = 100 * 2 ** 20;

/** For a record that is joined from several, each of which has kept to the limit. */
export function limitInside(root: SuiteRecord): void {
  let bytes = 0;
  for (const attachment of allAttachments(root)) {
    if (attachment.body === undefined) continue;
    if (bytes + attachment.size > MAX_ALL_INSIDE && attachment.path) attachment.body = undefined;
    else bytes += attachment.size;
  }
}
