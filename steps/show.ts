import { inspect } from 'node:util';

/** Cuts a text to `limit` characters, never inside a surrogate pair. */
export function shorten(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** A value on one short line, for titles and messages. Safe for huge and circular values. */
export function show(value: unknown, limit = 80): string {
  if (typeof value === 'number' && value !== 0) return String(value);
  const text =
    value instanceof Error
      ? `${value.name}: ${value.message}`
      : inspect(value, {
          depth: 2,
          compact: true,
          breakLength: Infinity,
          maxArrayLength: 10,
          maxStringLength: limit,
        });
  // An error inside a value prints its stack, which differs from one machine to the next.
  return shorten(
    text.replace(/\n\s+at [^\n]*?(?=(?: [}\]])*(?:,|\n|$))/g, '').replace(/\s*\n\s*/g, ' '),
    limit,
  );
}

export function indent(text: string, width = 2): string {
  return text.replace(/(?<=^|\n)(?=[^\n])/g, ' '.repeat(width));
}
