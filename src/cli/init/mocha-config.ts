// A project's existing Mocha configuration: reading it, and writing options in its format.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dump, load } from 'js-yaml';
import stripJsonComments from 'strip-json-comments';
import { messageOf } from '../../../steps/errors';
import { quote } from '../../../steps/failures/snippet';
import { CommandError } from '../../project/command-error';
import { JSON_OBJECT } from '../../settings/values';
import type { Manifest } from './manifest';

export type Format = 'js' | 'yaml' | 'json';
export type Options = Record<string, string | boolean | string[]>;

export interface MochaConfig {
  /** How a message names its place. */
  name: string;
  format: Format;
  options: Record<string, unknown>;
}

/** By the ending of `.mocharc`, in the order in which Mocha looks for them. */
const FORMATS: Record<string, Format> = {
  cjs: 'js',
  js: 'js',
  mjs: 'js',
  yaml: 'yaml',
  yml: 'yaml',
  jsonc: 'json',
  json: 'json',
};

export async function findMochaConfig({ content }: Manifest): Promise<MochaConfig | undefined> {
  for (const [ending, format] of Object.entries(FORMATS)) {
    const name = `.mocharc.${ending}`;
    if (existsSync(name)) return { name, format, options: await readOptions(name, format) };
  }
  const options = JSON_OBJECT.fromJson(content.mocha);
  return options && { name: '"mocha" in package.json', format: 'json', options };
}

async function readOptions(name: string, format: Format): Promise<Record<string, unknown>> {
  try {
    return JSON_OBJECT.fromJson(await parse(name, format)) ?? {};
  } catch (error) {
    throw new CommandError(`Cannot read ${name}: ${messageOf(error).split('\n')[0]}`, 1);
  }
}

async function parse(name: string, format: Format): Promise<unknown> {
  if (format === 'js') {
    return ((await import(pathToFileURL(resolve(name)).href)) as { default?: unknown }).default;
  }
  const text = readFileSync(name, 'utf8').replace(/^\uFEFF/, '');
  if (format === 'json') return JSON.parse(stripJsonComments(text));
  // The parser refuses a file that holds only comments.
  return /^\s*[^#\s]/m.test(text) ? load(text) : {};
}

/** Options as they would stand inside a configuration of that format, with no indentation of their own. */
export function showOptions(options: Options, format: Format): string {
  if (format === 'yaml') return dump(options, { lineWidth: -1 }).trimEnd();
  const showText = format === 'js' ? quote : (text: string): string => JSON.stringify(text);
  const members = Object.entries(options).map(([key, value]) => {
    const name = format === 'js' && /^\w+$/.test(key) ? key : showText(key);
    if (Array.isArray(value)) return `${name}: [${value.map(showText).join(', ')}]`;
    return `${name}: ${typeof value === 'string' ? showText(value) : value}`;
  });
  return members.join(',\n');
}
