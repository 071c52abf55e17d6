import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isTextType, plainText } from '../../record/text';
import type { AttachmentRecord } from '../../record/types';

// Nothing that could hold a script is ever given to the browser as what it is: HTML and SVG are shown as text.
const PICTURE = /^image\/(png|jpeg|gif|webp|avif|bmp)$/;
const VIDEO = /^video\/(mp4|webm|ogg)$/;
/** A browser goes by the ending of a linked file, whatever its type is said to be. */
const HARMLESS_FILE = /\.(png|jpe?g|gif|webp|mp4|webm|txt|log|json|zip|gz|pdf|bin)$/i;

const MAX_SHOWN = 20_000;

export function Attachment({ attachment }: { attachment: AttachmentRecord }): JSX.Element {
  const { name, type, size, body, path } = attachment;
  return (
    <figure class="box attachment">
      <figcaption>
        {name && <b>{name}</b>}
        <span>{`${type}, ${sizeText(size)}`}</span>
        {body === undefined ? (
          <FileLink path={path ?? ''} />
        ) : (
          <button class="more" onClick={() => download(attachment)}>
            Download
          </button>
        )}
      </figcaption>
      {body !== undefined && <Preview attachment={attachment} />}
    </figure>
  );
}

function FileLink({ path }: { path: string }): JSX.Element {
  if (!HARMLESS_FILE.test(path)) return <code>{path}</code>;
  return <a href={`./${path.split('/').map(encodeURIComponent).join('/')}`}>{path}</a>;
}

function Preview({ attachment }: { attachment: AttachmentRecord }): JSX.Element | null {
  const [isLarge, setLarge] = useState(false);
  const type = bareType(attachment);
  const address = `data:${type};base64,${attachment.body}`;
  if (attachment.encoding === 'base64' && PICTURE.test(type)) {
    return (
      <div class="frame">
        <button class="picture" aria-pressed={isLarge} title="Enlarge" onClick={() => setLarge(!isLarge)}>
          <img src={address} alt={attachment.name ?? 'An attached picture'} />
        </button>
      </div>
    );
  }
  if (attachment.encoding === 'base64' && VIDEO.test(type)) return <video src={address} controls />;
  const text = shownText(attachment);
  return text === undefined ? null : <pre tabIndex={0}>{text}</pre>;
}

/** Undefined for one that is only linked, or is not text. */
export function shownText(attachment: AttachmentRecord): string | undefined {
  if (attachment.body === undefined) return undefined;
  if (attachment.encoding === 'base64' && !isTextType(bareType(attachment))) return undefined;
  const text = new TextDecoder().decode(bytesOf(attachment));
  const rest = text.length > MAX_SHOWN ? '\n… Download it for the rest.' : '';
  return plainText(text.slice(0, MAX_SHOWN)) + rest;
}

function bareType({ type }: AttachmentRecord): string {
  return type.replace(/\s*;.*/s, '').toLowerCase();
}

function bytesOf({ body = '', encoding }: AttachmentRecord): Uint8Array<ArrayBuffer> {
  if (encoding === 'utf8') return new TextEncoder().encode(body);
  return Uint8Array.from(atob(body), (character) => character.charCodeAt(0));
}

function download(attachment: AttachmentRecord): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([bytesOf(attachment)], { type: 'application/octet-stream' }));
  link.download = attachment.path?.split('/').at(-1) ?? attachment.name ?? 'attachment';
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function sizeText(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1000)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
