import type { TextEdit } from 'vscode-languageserver';
import type { FeatureLine } from '../inspect/editing/feature-lines';
import { rangeOn } from '../inspect/editing/ranges';
import { eastAsianWidth } from './protocol';

interface Row {
  at: number;
  line: FeatureLine;
  /** As written, with their escapes. */
  cells: string[];
}

const CLOSED_ROW = /^\|((?:\\.|[^\\|])*\|)+$/;

/** Aligns the columns of each table, and changes nothing else. */
export function alignTables(lines: FeatureLine[]): TextEdit[] {
  const tables: Row[][] = [[]];
  for (const [at, line] of lines.entries()) {
    const row = line.written.trim();
    // Gherkin reads on past comments and blank lines. Text after the last bar is a mistake, for the user to see.
    if (line.kind === 'row' && CLOSED_ROW.test(row)) {
      const cells = Array.from(row.slice(1).matchAll(/((?:\\.|[^\\|])*)\|/g), ([, cell = '']) =>
        cell.replace(/^[ \t]+|[ \t]+$/g, ''),
      );
      tables.at(-1)?.push({ at, line, cells });
    } else if (row && line.kind !== 'comment' && line.kind !== 'row') {
      tables.push([]);
    }
  }
  return tables.flatMap(align);
}

function align(rows: Row[]): TextEdit[] {
  const widths: number[] = [];
  for (const { cells } of rows) {
    for (const [column, cell] of cells.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
    }
  }
  const indent = rows[0]?.line.written.slice(0, rows[0].line.text.start);
  return rows.flatMap(({ at, line: { written }, cells }) => {
    const padded = cells.map((cell, column) => cell + ' '.repeat(widths[column]! - widthOf(cell)));
    const newText = `${indent}| ${padded.join(' | ')} |`;
    return newText === written ? [] : { range: rangeOn(at, 0, written.length), newText };
  });
}

/** In the cells of a fixed-width font, where an emoji or a Chinese character takes two. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    width += /\p{Emoji_Presentation}|\uFE0F/u.test(segment) ? 2 : eastAsianWidth(segment.codePointAt(0)!);
  }
  return width;
}
