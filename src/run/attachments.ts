import { join } from 'node:path';
import { messageOf } from '../../steps/errors';
import { addNote } from '../../steps/failures/failure';
import { fs, wallTime } from '../../steps/platform';
import { MEDIA_TYPES } from '../../steps/running/attach';
import type { Attachment } from '../../steps/running/subject';
import { showPath } from '../../steps/site';
import { attachmentsFolder } from '../settings/settings';

let savedCount = 0;

/** Writes an attachment to a new file in the folder of the settings, once, and returns its path. It may throw. */
export function saveAttachment(attachment: Attachment, title: string): string {
  if (attachment.path) return attachment.path;
  const folder = attachmentsFolder();
  const ending = endingOf(attachment.type);
  const name = attachment.name.endsWith(ending) ? attachment.name.slice(0, -ending.length) : attachment.name;
  // The time tells runs apart, and the process workers.
  const unique = [wallTime(), process.pid, ++savedCount].map((number) => number.toString(36));
  const path = join(folder, [slugOf(title), slugOf(name), ...unique].filter(Boolean).join('-') + ending);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path, attachment.body, { flag: 'wx' });
  attachment.path = path;
  return path;
}

function endingOf(type: string): string {
  const bare = type.replace(/ *;.*/, '').toLowerCase();
  const known = [...MEDIA_TYPES].find(([, each]) => each === bare)?.[0];
  return known ?? (bare.startsWith('text/') ? '.txt' : '.bin');
}

function slugOf(text: string): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join('-').slice(0, 50);
}

/** The attachments of an attempt, a hook or a script. They are saved if it fails, and the failure names them. */
export class Evidence {
  private waiting: Attachment[] = [];
  private failure: Error | undefined = undefined;

  constructor(private readonly title: string) {}

  add(attachment: Attachment): void {
    this.waiting.push(attachment);
    // Reporters print failures at the end, so one still takes what an `afterEach` hook or a clean-up attaches.
    if (this.failure) this.giveTo(this.failure);
  }

  giveTo(failure: Error): void {
    this.failure = failure;
    const lines = this.waiting.map((each) => `Attachment ${JSON.stringify(each.name)}: ${this.save(each)}`);
    this.waiting = [];
    if (lines.length > 0) addNote(failure, lines.join('\n'));
  }

  private save(attachment: Attachment): string {
    try {
      return showPath(saveAttachment(attachment, this.title));
    } catch (error) {
      return `not saved (${messageOf(error)})`;
    }
  }
}
