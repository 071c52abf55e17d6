import type { Readable } from 'node:stream';
import { codedError, fieldOf } from '../../../steps/errors';
import { NativePromise } from '../../../steps/platform';
import type { Frame } from '../../../steps/running/frame';
import { noteSource } from '../../../steps/running/superseded';
import { show } from '../../../steps/show';
import type { ICreateAttachment, ICreateAttachmentOptions, IWorldOptions } from '../api/types';
import type { EncodedAttachment } from '../runtime';

type Type = string | Partial<ICreateAttachmentOptions> | undefined;

const BASE64 = 'base64:';

/** `attach`, `log` and `link` for one world. `running` finds the step or hook that an attachment belongs to. */
export function attachers(running: () => Frame | undefined): Omit<IWorldOptions, 'parameters'> {
  const keep = (body: Buffer, type: string, name = '', written?: EncodedAttachment['written']): void => {
    const frame = running();
    if (!frame) {
      const message =
        'Something was attached while no step or hook of its scenario was running. Put await before it.';
      throw codedError('NO_WORLD', message);
    }
    const attachment: EncodedAttachment = { name, type, body, written };
    noteSource(attachment, frame);
    frame.root.attach(attachment, frame);
  };

  const attach = (
    data: unknown,
    given?: Type,
    callback?: (error?: unknown) => void,
  ): Promise<void> | void => {
    const { mediaType, fileName } =
      typeof given === 'object' && given ? given : { mediaType: given, fileName: '' };
    if (typeof data === 'string') {
      const type = mediaType || 'text/plain';
      const written = { text: data, isBase64: type.startsWith(BASE64) };
      if (!written.isBase64) return keep(Buffer.from(data), type, fileName, written);
      return keep(Buffer.from(data, 'base64'), type.slice(BASE64.length), fileName, written);
    }
    const isStream =
      typeof fieldOf(data, 'pipe') === 'function' && typeof fieldOf(data, 'read') === 'function';
    if (!Buffer.isBuffer(data) && !isStream) {
      refuse(`takes a string, a Buffer or a stream, but got ${show(data)}`);
    }
    if (!mediaType) refuse("needs a media type for a Buffer or a stream, such as 'image/png'");
    if (Buffer.isBuffer(data)) return keep(Buffer.from(data), mediaType, fileName);
    const kept = bytesOf(data as Readable).then((body) => keep(body, mediaType, fileName));
    return callback ? void kept.then(callback, callback) : kept;
  };

  return {
    attach: attach as ICreateAttachment,
    log: (text) => void attach(text, 'text/x.cucumber.log+plain'),
    link: (...urls) => void attach(urls.join('\n'), 'text/uri-list'),
  };
}

function bytesOf(stream: Readable): Promise<Buffer> {
  const chunks: Buffer[] = [];
  return new NativePromise((resolve, reject) => {
    stream.on('data', (chunk: Buffer) => chunks.push(Buffer.from(chunk)));
    stream.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
  });
}

function refuse(problem: string): never {
  throw codedError('INVALID_ARGUMENT', `attach() ${problem}.`, TypeError);
}
