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

async function show(page: HTMLElement): Promise<void> {
  page.replaceChildren();
  try {
    render(<App record={await readRecord()} />, page);
  } catch (error) {
    render(<p class="notice">This report cannot be shown. It may be damaged. ({String(error)})</p>, page);
  }
}

void show(document.getElementById('page') ?? document.body);
