import { isUtf8 } from 'node:buffer';
import { messageOf } from '../../steps/errors';
import { fs } from '../../steps/platform';
import type { Attachment } from '../../steps/running/subject';
import { maskAttachment, saveAttachment } from '../run/attachments';
import { isTextType, plainText } from './text';
import type { AttachmentRecord, SuiteRecord } from './types';
import { allAttachments } from './walk';

/** Gives each attachment a file, and a record that holds its body unless that is large. */
export class AttachmentKeeper {
  private readonly kept: { attachment: Attachment; record: AttachmentRecord; title: string }[] = [];
  private readonly problems = new Set<string>();
  private bytesInside = 0;

  keep(attachment: Attachment, title: string): AttachmentRecord {
    maskAttachment(attachment);
    const { name, type, body } = attachment;
    const isInside = body.length <= MAX_INSIDE && this.bytesInside + body.length <= MAX_ALL_INSIDE;
    const encoding = isInside && isTextType(type) && isUtf8(body) ? 'utf8' : 'base64';
    const record: AttachmentRecord = {
      name: plainText(name) || undefined,
      type,
      size: body.length,
      encoding,
    };
    const problem = save(attachment, record, title);
    if (isInside) {
      this.bytesInside += body.length;
      record.body = body.toString(encoding);
      this.kept.push({ attachment, record, title });
    } else if (problem) this.problems.add(problem);
    return record;
  }

  /** Saves again what a mocked or emptied folder has lost. Returns why any has no file. */
  finish(): string[] {
    for (const { attachment, record, title } of this.kept.splice(0)) {
      if (record.path && fs.existsSync(record.path)) continue;
      const problem = save({ ...attachment, path: undefined }, record, title);
      if (problem) this.problems.add(problem);
    }
    return [...this.problems];
  }
}

function save(attachment: Attachment, record: AttachmentRecord, title: string): string | undefined {
  try {
    record.path = saveAttachment(attachment, title);
    return undefined;
  } catch (error) {
    record.path = undefined;
    return `The attachment "${record.name}" could not be saved for the report: ${messageOf(error)}`;
  }
}

/** A larger attachment is only linked. */
const MAX_INSIDE = 5 * 2 ** 20;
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
