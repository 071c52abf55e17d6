// GitHub Actions reads commands from what a job prints: a line that starts with `::`, or has `##[` anywhere.
/* eslint-disable no-control-regex */
import { format, stripVTControlCharacters } from 'node:util';
import { maskSecrets } from '../../../steps/secrets/mask';
import { shorten } from '../../../steps/show';

type Base = typeof Mocha.reporters.Base;

export interface Annotation {
  /** From the root of the repository. */
  file?: string | undefined;
  line?: number | undefined;
  title: string;
  message: string;
}

const LONGEST_TITLE = 250;
const LONGEST_MESSAGE = 4000;

export function errorCommand({ file, line, title, message }: Annotation): string {
  const properties = Object.entries({ file, line, title: textOf(title, LONGEST_TITLE) })
    .filter(([, value]) => value)
    .map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
  return `::error ${properties.join(',')}::${escape(textOf(message, LONGEST_MESSAGE), /[%\r\n]/g)}`;
}

/** Puts a backslash into all that GitHub would take for a command. */
export function withoutCommands(text: string): string {
  // Secrets are masked first, since one that has been changed is no longer found.
  return maskSecrets(text)
    .replace(/^((?:[^\S\r\n]|\x85|\x1b\[[\d;]*m)*)::/gm, '$1\\::')
    .replaceAll('##[', '##\\[');
}

/**
 * Keeps titles and messages in the reporter's lines from being commands, until the function that it returns is called.
 * One `::stop-commands::` in a message would hide every annotation.
 */
export function guardLines(Base: Base): () => void {
  const { consoleLog } = Base;
  Base.consoleLog = (...parts: unknown[]) => consoleLog('%s', withoutCommands(format(...parts)));
  return () => (Base.consoleLog = consoleLog);
}

function textOf(text: string, limit: number): string {
  return shorten(maskSecrets(stripVTControlCharacters(text)), limit).replaceAll('##[', '##\\[');
}

function escape(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
