import { inspect } from './platform';

/** Cuts a text to `limit` characters, never inside a surrogate pair. */
export function shorten(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** A value on one short line, for titles and messages. Safe for huge and circular values. */
export function show(value: unknown, limit = 80): string {
  if (typeof value === 'number' && value !== 0) return String(value);
  const text = textOf(value, limit);
  // An error inside a value prints its stack, which differs from one machine to the next.
  return shorten(
    text.replace(/\n\s+at [^\n]*?(?=(?: [}\]])*(?:,|\n|$))/g, '').replace(/\s*\n\s*/g, ' '),
    limit,
  );
}

/** A value with nothing cut, for telling it from others. */
export function showWhole(value: unknown): string {
  try {
    const text = inspect(value, { depth: 8, sorted: true, maxArrayLength: null, maxStringLength: null });
    return text.replace(/\n\s+at [^\n]*/g, '');
  } catch {
    return typeof value;
  }
}

function textOf(value: unknown, limit: number): string {
  try {
    if (value instanceof Error) return `${value.name}: ${value.message}`;
    const options = { depth: 2, compact: true, breakLength: Infinity, maxArrayLength: 10 };
    return inspect(value, { ...options, maxStringLength: limit });
  } catch {
    return `[${typeof value} that cannot be shown]`;
  }
}

export function indent(text: string, width = 2): string {
  return text.replace(/(?<=^|\n)(?=[^\n])/g, ' '.repeat(width));
}
