import { isUtf8 } from 'node:buffer';
import { dirname, join } from 'node:path';
import { messageOf } from '../../steps/errors';
import { lazyRegExp } from '../../steps/lazy-regexp';
import { fs, isDiskMocked, listeners, makeFolder, printError, wallTime } from '../../steps/platform';
import { MEDIA_TYPES } from '../../steps/running/attachment-content';
import type { Attachment } from '../../steps/running/subject';
import { knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { maskSecrets } from '../../steps/secrets/mask';
import { showPath } from '../../steps/site';
import { attachmentsFolder } from '../settings/settings';

let savedCount = 0;
const postponed = new Map<string, Buffer>();

/** Writes an attachment to a new file in the folder of the settings, once, and returns its path. It may throw. */
export function saveAttachment(attachment: Attachment, title: string): string {
  if (attachment.path) return attachment.path;
  maskAttachment(attachment);
  const folder = attachmentsFolder();
  const ending = endingOf(attachment.type);
  const name = attachment.name.endsWith(ending) ? attachment.name.slice(0, -ending.length) : attachment.name;
  // The time tells runs apart, and the process workers.
  const unique = [wallTime(), process.pid, ++savedCount].map((number) => number.toString(36));
  const path = join(
    folder,
    [slugOf(maskSecrets(title)), slugOf(name), ...unique].filter(Boolean).join('-') + ending,
  );
  if (isDiskMocked()) writeAtExit(path, attachment.body);
  else write(path, attachment.body);
  attachment.path = path;
  return path;
}

function write(path: string, body: Buffer): void {
  makeFolder(dirname(path));
  fs.writeFileSync(path, body, { flag: 'wx' });
}

function writeAtExit(path: string, body: Buffer): void {
  if (postponed.size === 0) listeners.add('exit', writePostponed);
  postponed.set(path, body);
}

function writePostponed(): void {
  for (const [path, body] of postponed) {
    try {
      write(path, body);
    } catch (error) {
      printError(`The attachment ${showPath(path)} was not saved: ${messageOf(error)}`);
    }
  }
}

function endingOf(type: string): string {
  const bare = type.replace(/ *;.*/, '').toLowerCase();
  const known = [...MEDIA_TYPES].find(([, each]) => each === bare)?.[0];
  return known ?? (bare.startsWith('text/') ? '.txt' : '.bin');
}

const combiningMark = lazyRegExp(String.raw`\p{M}`, 'gu');

function slugOf(text: string): string {
  const words =
    text
      .normalize('NFKD')
      .replace(combiningMark(), '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join('-').slice(0, 50);
}

/** Masks the secrets in an attachment's name, and in its body if that is text. It changes the attachment. */
export function maskAttachment(attachment: Attachment): void {
  learnSecrets();
  if (knownSecrets().size === 0) return;
  const { name, type, body } = attachment;
  attachment.name = maskSecrets(name);
  // Latin-1 gives back every byte as it was, whatever the encoding of the text is.
  const reading = isUtf8(body) ? 'utf8' : type.startsWith('text/') ? 'latin1' : undefined;
  if (!reading) return;
  const text = body.toString(reading);
  const masked = maskSecrets(text);
  if (masked !== text) attachment.body = Buffer.from(masked, reading);
}
