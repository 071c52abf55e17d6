import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { isProjectFile } from '../inspect/files';

/** Why a package does not load, and where that shows. */
export interface LoadFailure {
  file: string;
  /** Counted from 0. */
  line: number;
  message: string;
}

/** `path:12`, as in a stack, or `path(12,5)`, as from the TypeScript compiler. */
const PLACE =
  /(?:^|\(|\bat (?:async )?|: )((?:file:\/\/|[A-Z]:)?[^:()\n]+?\.[cm]?[jt]sx?)(?:\?[^:\n]*)?[:(](\d+)/gm;
const MOST_LINES = 12;

/**
 * Reads what Mocha, Node or a loader wrote before the process ended.
 *
 * @param suspect the file to blame where the text names none
 */
export function readFailure(written: string, folder: string, suspect: string): LoadFailure {
  const all = stripVTControlCharacters(written);
  // What comes before Mocha's own words is what the project printed while it loaded.
  const text = all.split(/Exception during run:|✖ ERROR:/).at(-1)!;
  const message = messageIn(text);
  for (const [, name = '', line] of text.matchAll(PLACE)) {
    const file = name.startsWith('file:') ? fileURLToPath(name) : resolve(folder, name.trim());
    if (isProjectFile(file) && existsSync(file)) return { file, line: Number(line) - 1, message };
  }
  // For a syntax error in an ES module, Mocha has the file and no line.
  return { file: /^\s*SyntaxError\[ @(.*) \]/.exec(text)?.[1] ?? suspect, line: 0, message };
}

/** Without the stack and the fields that follow it, and without Node's quotation of its own source. */
function messageIn(text: string): string {
  const [head = ''] = text.replace(/^node:internal.*\n.*\n *\^+\r?$/m, '').split(/^(?: +at |Node\.js v)/m);
  const lines = head.split(/\r?\n/).filter((line) => line.trim());
  return lines.slice(0, MOST_LINES).join('\n').trim();
}
