import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AttachmentRecord } from '../../record/types';
import { Attachment } from './attachment';
import { comparisonsIn } from './comparisons';

const MORE_COMPARISONS = 5;

/** A step's attachments. An `eventually` step has a comparison for each try, so only the last is shown at first. */
export function AttachmentList({ attachments }: { attachments: AttachmentRecord[] }): JSX.Element {
  const [limit, setLimit] = useState(1);
  const comparisons = comparisonsIn(attachments);
  const compared = new Set(comparisons.flat());
  const hidden = comparisons.length - limit;
  return (
    <>
      {hidden > 0 && (
        <button class="more" onClick={() => setLimit(limit + MORE_COMPARISONS)}>
          {hidden} earlier {hidden === 1 ? 'comparison' : 'comparisons'}
        </button>
      )}
      {comparisons.slice(-limit).map((pictures) => (
        <div key={pictures[0]} class="comparison" role="group" aria-label="Comparison">
          {pictures.map((picture) => (
            <Attachment attachment={picture} />
          ))}
        </div>
      ))}
      {attachments.map((each) => !compared.has(each) && <Attachment key={each} attachment={each} />)}
    </>
  );
}
