// Which frames of a stack are ours. A user's bundler may put this module into one file with the user's own code, so the
// module is known by where it starts and ends in its file.

export interface Position {
  url: string;
  line: number;
  column: number;
}

/** The entry imports this file first. */
const start = positionOf(new Error());
let end: Position | undefined;

export const PACKAGE_PLACE: string = start?.url ?? 'an unknown script';

/** @param last an error that the last statement of the entry has made */
export function noteEndOfOwnCode(last: Error): void {
  end = positionOf(last);
}

export function isOwnCode(frame: string): boolean {
  const position = positionIn(frame);
  if (!position || !start || !end || position.url !== start.url) return false;
  return !isBefore(position, start) && !isBefore(end, position);
}

export function positionIn(frame: string): Position | undefined {
  const [, url, line, column] = /((?:blob:)?(?:https?|file):\/\/\S+?):(\d+):(\d+)\)?$/.exec(frame) ?? [];
  return url ? { url, line: Number(line), column: Number(column) } : undefined;
}

function positionOf({ stack = '' }: Error): Position | undefined {
  return stack.split('\n').map(positionIn).find(Boolean);
}

function isBefore(a: Position, b: Position): boolean {
  return a.line === b.line ? a.column < b.column : a.line < b.line;
}
