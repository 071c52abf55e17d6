import { messageOf } from '../../steps/errors';
import { addNote } from '../../steps/failures/failure';
import type { Attachment } from '../../steps/running/subject';
import { isSuperseded } from '../../steps/running/superseded';
import { showPath } from '../../steps/site';
import { saveAttachment } from './attachments';

const ENDS_WITH_ATTACHMENT = /\n +Attachment ".*(\n +To open it: .*)?$/;

/** The attachments of an attempt, a hook or a script. They are saved if it fails, and the failure names them. */
export class Evidence {
  private readonly waiting: Attachment[] = [];
  private readonly shown: Attachment[] = [];
  private failure: Error | undefined = undefined;

  constructor(private readonly title: string) {}

  add(attachment: Attachment): void {
    this.waiting.push(attachment);
    if (attachment.keep) saveAttachment(attachment, this.title);
    // Reporters print failures at the end, so one still takes what an `afterEach` hook or a cleanup attaches.
    if (this.failure) this.giveTo(this.failure);
  }

  /** Its failure is one that was remembered, so it names the files of that one too. */
  borrow(earlier: Evidence): void {
    if (earlier !== this) this.waiting.push(...earlier.shown);
  }

  giveTo(failure: Error): void {
    this.failure = failure;
    for (const attachment of this.waiting.splice(0)) {
      if (isSuperseded(attachment)) continue;
      this.shown.push(attachment);
      // Saving masks the name.
      const place = this.save(attachment);
      const { name, path, openWith } = attachment;
      const command =
        path && openWith
          ? `\n  To open it: ${openWith} ${/^[\w./-]+$/.test(place) ? place : `"${place}"`}`
          : '';
      const line = `Attachment ${JSON.stringify(name)}: ${place}${command}`;
      addNote(failure, line, ENDS_WITH_ATTACHMENT.test(failure.stack ?? '') ? '\n' : '\n\n');
    }
  }

  private save(attachment: Attachment): string {
    try {
      return showPath(saveAttachment(attachment, this.title));
    } catch (error) {
      return `not saved (${messageOf(error)})`;
    }
  }
}
