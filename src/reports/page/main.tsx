import { render } from 'preact';
import type { RunRecord } from '../../record/types';
import { App } from './app';

async function readRecord(): Promise<RunRecord> {
  const packed = atob(document.getElementById('fredastaire-record')?.textContent ?? '');
  const bytes = new Uint8Array(packed.length);
  for (let at = 0; at < packed.length; at++) bytes[at] = packed.charCodeAt(at);
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(json).json()) as RunRecord;
}

/** The plain list of failures that the file starts with comes back if the record cannot be shown. */
async function show(page: HTMLElement): Promise<void> {
  const plain = [...page.childNodes];
  page.replaceChildren();
  try {
    render(<App record={await readRecord()} />, page);
  } catch (error) {
    page.replaceChildren(
      `This report cannot be shown in full. It may be damaged. (${String(error)})`,
      ...plain,
    );
  }
}

void show(document.getElementById('page') ?? document.body);
