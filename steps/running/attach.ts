import { show } from '../show';
import { checkSize, contentOf, refuse } from './attachment-content';
import { frameFor } from './context';
import { noteSource } from './superseded';

/**
 * Gives the running step, hook or test some evidence. It is kept if that fails, or if a report is asked for.
 *
 * @param body a string, bytes, a `file:` URL, which is read now, or any other value, as JSON
 * @param type a media type. Default: by the body, where PNG and JPEG are recognised.
 * @example
 * attach('response', await response.text(), 'text/html');
 */
export function attach(name: string, body: unknown, type?: string): void {
  if (typeof name !== 'string' || !name.trim()) refuse(`takes a name first, but got ${show(name)}`);
  if (type !== undefined && !(typeof type === 'string' && /^[\w.+-]+\/[\w.+-]+ *(;.*)?$/.test(type))) {
    refuse(`takes a media type last, such as 'text/html', but got ${show(type)}`);
  }
  const frame = frameFor('attach() was called', 'Call it from the one that has the evidence.');
  const content = contentOf(name, body);
  checkSize(name, content.body.length);
  const attachment = { name, body: content.body, type: type ?? content.type };
  noteSource(attachment, frame);
  frame.root.attach(attachment, frame);
}
