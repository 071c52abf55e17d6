// How much is kept of an error. Thousands of large failures would otherwise fill the memory. docs/console.md states these.

/** The most characters kept of a message. The rest of the stack has the same limit. */
export const MAX_MESSAGE = 10_000;
/** In characters, for each side of a diff. Mocha would cut a side of more than 8,192 without regard to the difference. */
export const MAX_SIDE = 8000;

/** Keeps the start and the end of a text, and says how much is missing between them. */
export function cutText(text: string, limit: number): string {
  if (text.length <= limit) return copyOf([text.slice(0, 1), text.slice(1)]);
  // The result is within the limit, so cutting it again changes nothing.
  const half = Math.floor(limit / 2) - 40;
  const start = text.slice(0, half).replace(/[\ud800-\udbff]$/, '');
  const end = text.slice(-half).replace(/^[\udc00-\udfff]/, '');
  return copyOf([start, `… ${text.length - start.length - end.length} characters left out …`, end]);
}

/** V8 keeps the whole of a long text in memory for as long as a slice of it lives. `join` makes a real copy. */
function copyOf(parts: string[]): string {
  return parts.join('');
}
