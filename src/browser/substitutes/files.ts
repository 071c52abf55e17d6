// In place of src/tables/files.ts, src/snapshots/match-snapshot.ts and src/run/attachments.ts. A page has no disk.
import { codedError } from '../../../steps/errors';
import { captureSite, showSite } from '../../../steps/site';
import type * as Attachments from '../../run/attachments';
import type * as Snapshots from '../../snapshots/match-snapshot';
import type * as Fixtures from '../../tables/files';

export const filesAt: typeof Fixtures.filesAt = () => {
  throw codedError(
    'NEEDS_NODE',
    `filesAt() at ${showSite(captureSite(filesAt))} reads files, which a browser cannot do. ` +
      'Fetch or import the rows, and pass them to it.each().',
  );
};

export const matchSnapshot: typeof Snapshots.matchSnapshot = () => {
  throw codedError(
    'NEEDS_NODE',
    'matchSnapshot() reads files, which a browser cannot do. Use assertShape().',
  );
};

/** The address works for as long as the page is open. */
export const saveAttachment: typeof Attachments.saveAttachment = (attachment) => {
  attachment.path ??= URL.createObjectURL(new Blob([attachment.body], { type: attachment.type }));
  return attachment.path;
};
