// A failure shows only one try of `eventually`, or one run of a property. The attachments of the other tries and runs
// are left out.
import { shared } from '../shared';
import type { Frame } from './frame';
import type { Scope } from './scope';
import type { Attachment } from './subject';

const known = shared('superseded', () => ({
  superseded: new WeakSet<Frame | Scope>(),
  sources: new WeakMap<Attachment, Frame>(),
}));

/**
 * Marks a try by its frame, and a run of a property by its scope, which that run's cleanups and failure handlers share.
 */
export function supersede(tryOrRun: Frame | Scope): void {
  known.superseded.add(tryOrRun);
}

export function noteSource(attachment: Attachment, frame: Frame): void {
  known.sources.set(attachment, frame);
}

export function isSuperseded(attachment: Attachment): boolean {
  for (let frame = known.sources.get(attachment); frame; frame = frame.parent) {
    if (known.superseded.has(frame) || known.superseded.has(frame.scope)) return true;
  }
  return false;
}
