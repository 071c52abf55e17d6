import type { Position, Range } from './types';

/** Where a part of a text starts and ends. */
export interface Span {
  start: number;
  end: number;
}

/** As editors count them. A byte-order mark stays, since it then counts as a character. */
export function splitLines(text: string): string[] {
  return text.split(/\r\n?|\n/);
}

export function rangeOn(line: number, start: number, end: number): Range {
  return { start: { line, character: start }, end: { line, character: end } };
}

/** A line without the blanks around it. */
export function wholeLine(lines: readonly string[], line: number): Range {
  const at = Math.max(0, Math.min(line, lines.length - 1));
  const text = (lines[at] ?? '').trimEnd();
  return rangeOn(at, text.length - text.trimStart().length, text.length);
}

export function contains({ start, end }: Range, position: Position): boolean {
  return compare(start, position) <= 0 && compare(position, end) <= 0;
}

function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

/** A function from an offset in the text to its position. */
export function positionsIn(text: string): (offset: number) => Position {
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, character: offset - starts[low]! };
  };
}

/** Steps are matched in NFC, where an accent and its letter are one character. In the file they may be two. */
export function offsetAsWritten(written: string, offsetInNfc: number): number {
  if (written === written.normalize()) return offsetInNfc;
  let offset = 0;
  while (offset < written.length && written.slice(0, offset + 1).normalize().length <= offsetInNfc) offset++;
  return offset;
}
