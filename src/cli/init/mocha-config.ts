// A project's existing Mocha configuration: reading it, and writing options in its format.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { scan } from '../../../steps/scanner';
import { messageOf } from '../../../steps/errors';
import { quote } from '../../../steps/failures/snippet';
import { CommandError } from '../../loading/command-error';
import { findPackage } from '../../loading/modules';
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
  return format === 'json' ? parseJsonWithComments(text) : parseYaml(text);
}

function parseJsonWithComments(text: string): unknown {
  return JSON.parse(
    scan(text)
      .map(({ raw }) => raw)
      .join(''),
  );
}

/** It borrows the parser that Mocha depends on. A copy of our own would add much to every install. */
function parseYaml(text: string): unknown {
  // Some versions of that parser refuse a file that holds only comments.
  if (!/^\s*[^#\s]/m.test(text)) return {};
  const mocha = findPackage('mocha/bin/mocha.js');
  if (!mocha) throw new Error('Mocha is not installed. Install it, and run init again.');
  return (createRequire(mocha)('js-yaml') as { load(text: string): unknown }).load(text);
}

/** Options as they would stand inside a configuration of that format, with no indentation of their own. */
export function showOptions(options: Options, format: Format): string {
  if (format === 'yaml') return showAsYaml(options);
  const showText = format === 'js' ? quote : (text: string): string => JSON.stringify(text);
  const members = Object.entries(options).map(([key, value]) => {
    const name = format === 'js' && /^\w+$/.test(key) ? key : showText(key);
    if (Array.isArray(value)) return `${name}: [${value.map(showText).join(', ')}]`;
    return `${name}: ${typeof value === 'string' ? showText(value) : value}`;
  });
  return members.join(',\n');
}

function showAsYaml(options: Options): string {
  // A text that starts with `*` or `{`, as a glob may, means something else without quotes.
  const show = (value: string | boolean): string =>
    /^[a-z][\w/.=-]*$/i.test(String(value)) ? String(value) : JSON.stringify(value);
  const lines = Object.entries(options).flatMap(([key, value]) =>
    Array.isArray(value)
      ? [`${key}:`, ...value.map((item) => `  - ${show(item)}`)]
      : `${key}: ${show(value)}`,
  );
  return lines.join('\n');
}
