import { show } from '../show';
import { checkSize, contentOf, refuse } from './attachment-content';
import { frameFor } from './context';
import { noteSource } from './superseded';

export interface AttachOptions {
  /** A media type. Default: by the body, where PNG and JPEG are recognised. */
  type?: string;
  /** Whether it is saved even if nothing fails and no report is asked for. */
  keep?: boolean;
  /** A command that opens it. A failure prints that, with the path of the file. */
  openWith?: string;
}

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+ *(;.*)?$/;
const OPTION_TYPES: Record<string, string> = { type: 'string', keep: 'boolean', openWith: 'string' };

/**
 * Gives the running step, hook or test some evidence. It is kept if that fails, or if a report is asked for.
 *
 * @param body a string, bytes, a `file:` URL, which is read now, or any other value, as JSON
 * @param options or only a media type
 * @example
 * attach('response', await response.text(), 'text/html');
 */
export function attach(name: string, body: unknown, options: string | AttachOptions = {}): void {
  if (typeof name !== 'string' || !name.trim()) refuse(`takes a name first, but got ${show(name)}`);
  const { type, keep, openWith } = readOptions(options);
  const frame = frameFor('attach() was called', 'Call it from the one that has the evidence.');
  const content = contentOf(name, body);
  checkSize(name, content.body.length);
  const attachment = { name, body: content.body, type: type ?? content.type, keep, openWith };
  noteSource(attachment, frame);
  frame.root.attach(attachment, frame);
}

function readOptions(given: string | AttachOptions): AttachOptions {
  const options = typeof given === 'object' && given ? given : { type: given };
  const fits = ([key, value]: [string, unknown]): boolean =>
    value === undefined || typeof value === OPTION_TYPES[key];
  if (Object.entries(options).every(fits) && (options.type === undefined || MEDIA_TYPE.test(options.type))) {
    return options;
  }
  return refuse(
    `takes a media type last, such as 'text/html', or { type, keep, openWith }, but got ${show(given)}`,
  );
}
