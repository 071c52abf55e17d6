import { isUtf8 } from 'node:buffer';
import type { Attachment } from '../../steps/running/subject';
import { knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { maskSecrets } from '../../steps/secrets/mask';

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
