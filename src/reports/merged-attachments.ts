// The attachments of the pages that `merge` reads. Those that do not fit into one report become files.
import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import { codedError, messageOf } from '../../steps/errors';
import { fs, makeFolder } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { MAX_ALL_INSIDE } from '../record/attachments';
import type { AttachmentRecord, SuiteRecord } from '../record/types';
import { allAttachments } from '../record/walk';
import { attachmentsFolder } from '../settings/settings';

export class MergedAttachments {
  private bytesInside = 0;
  private movedOut = 0;
  private unpacked = 0;
  private readonly missing: string[] = [];

  /** @param needsFiles for JUnit, which can only name files. Those of a shard may have stayed on its machine. */
  constructor(private readonly needsFiles: boolean) {}

  /** Moves a page's attachments to files, as far as they do not fit into the merged report. */
  add(root: SuiteRecord): void {
    for (const attachment of allAttachments(root)) {
      const { body, encoding, path, size } = attachment;
      if (body === undefined) {
        if (path && !fs.existsSync(path)) this.missing.push(path);
      } else if (this.bytesInside + size > MAX_ALL_INSIDE) {
        this.moveOut(attachment, Buffer.from(body, encoding));
      } else {
        this.bytesInside += size;
        if (this.needsFiles) unpack(attachment, Buffer.from(body, encoding));
      }
    }
  }

  /** Lines to print. */
  notes(): string[] {
    const notes: string[] = [];
    if (this.movedOut > 0) {
      notes.push(
        `A report holds up to ${MAX_ALL_INSIDE / 2 ** 20} MB of attachments, so it only links to ${this.movedOut} of them. Keep their files with it.`,
      );
    }
    if (this.unpacked > 0) {
      notes.push(`Wrote ${this.unpacked} of those files to ${showPath(attachmentsFolder())}.`);
    }
    const [first, ...others] = this.missing;
    if (first) {
      const more = others.length > 0 ? `, and ${others.length} more` : '';
      notes.push(
        `A linked attachment is missing: ${showPath(first)}${more}. Copy the folder of attachments together with each page.`,
      );
    }
    return notes;
  }

  private moveOut(attachment: AttachmentRecord, bytes: Buffer): void {
    if (!holds(attachment.path, bytes)) {
      unpack(attachment, bytes);
      this.unpacked++;
    }
    attachment.body = undefined;
    this.movedOut++;
  }
}

function holds(path: string | undefined, bytes: Buffer): boolean {
  try {
    return (
      path !== undefined && fs.statSync(path).size === bytes.length && fs.readFileSync(path).equals(bytes)
    );
  } catch {
    return false;
  }
}

function unpack(attachment: AttachmentRecord, bytes: Buffer): void {
  // Two shards may have used one name.
  const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 16);
  const folder = join(attachmentsFolder(), digest);
  const path = join(folder, basename(attachment.path ?? 'attachment'));
  try {
    makeFolder(folder);
    fs.writeFileSync(path, bytes);
  } catch (error) {
    throw codedError(
      'INVALID_REPORT',
      `Cannot write the attachment ${showPath(path)}: ${messageOf(error)}. To choose another folder, set FREDASTAIRE_ATTACHMENTS.`,
    );
  }
  attachment.path = path;
}
