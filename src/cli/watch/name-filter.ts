import type { CommandOptions } from '../../mocha/command-line';

/**
 * The flags that keep only the tests whose full title contains a text, in any case. Mocha has one filter, so the
 * `--grep` or `--fgrep` that the watch began with becomes a part of the new one, and still holds.
 */
export function nameFilterArgs(text: string, options: Partial<CommandOptions>): string[] {
  if (!text) return [];
  const given = givenFilter(options);
  const kept = given ? `(?${options.invert ? '!' : '='}[^]*(?:${given.source}))` : '';
  const flags = given?.flags.replace(/[gy]/g, '') ?? '';
  const pattern = `^${kept}[^]*${[...text].map(inAnyCase).join('')}`;
  return [`--grep=/${pattern}/${flags}`, ...(given ? ['--fgrep=', '--invert=false'] : [])];
}

function givenFilter({
  grep,
  fgrep,
}: Partial<CommandOptions>): { source: string; flags: string } | undefined {
  if (typeof fgrep === 'string' && fgrep) return { source: escape(fgrep), flags: '' };
  if (grep instanceof RegExp) return grep;
  if (typeof grep !== 'string' || !grep) return undefined;
  const [, source = grep, flags = ''] = /^\/(.*)\/([gimy]{0,4})$/.exec(grep) ?? [];
  return { source, flags };
}

function inAnyCase(letter: string): string {
  const forms = new Set([letter, letter.toLowerCase(), letter.toUpperCase()]);
  return forms.size > 1 ? `(?:${[...forms].join('|')})` : escape(letter);
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}
