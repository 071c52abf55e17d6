// Finds the pictures that a failed snapshot attaches.
import type { AttachmentRecord, StepRecord } from '../../record/types';
import { attachmentsIn } from '../../record/walk';

/** Each run of `expected`, `actual` and `difference`. Pictures of different sizes have no `difference`. */
export function comparisonsIn(attachments: AttachmentRecord[]): AttachmentRecord[][] {
  const has = (at: number, name: string): boolean =>
    attachments[at]?.name === name && attachments[at].type === 'image/png';
  return attachments.flatMap((_, at) =>
    has(at, 'expected') && has(at + 1, 'actual')
      ? [attachments.slice(at, at + (has(at + 2, 'difference') ? 3 : 2))]
      : [],
  );
}

/** Of the steps that one step has called, those whose comparison a later call has repeated, as under `eventually`. */
export function earlierTries(steps: StepRecord[]): Set<StepRecord> {
  const tries = steps.filter((step) => comparisonsIn(attachmentsIn([step])).length > 0);
  const last = new Map(tries.map((step) => [step.text, step]));
  return new Set(tries.filter((step) => last.get(step.text) !== step));
}
