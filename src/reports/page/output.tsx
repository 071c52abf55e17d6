import type { JSX } from 'preact';

/** What a test or step printed. */
export function Output({ text }: { text: string | undefined }): JSX.Element | null {
  if (!text?.trim()) return null;
  return (
    <figure class="box output">
      <figcaption>Output</figcaption>
      <pre tabIndex={0}>{text.trimEnd()}</pre>
    </figure>
  );
}
