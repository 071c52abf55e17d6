// The text of the live lines.
import { stripVTControlCharacters } from 'node:util';
import { shorten } from '../../../../steps/show';
import type { Activity, Progress } from '../../../mocha/run-status';

export interface Size {
  columns: number;
  rows: number;
}

type Paint = (colour: string, text: string) => string;

const MARGIN = '  ';
const SEPARATOR = ' › ';

/** A line of counts, and one for each worker that is busy. They take at most half of the terminal. */
export function progressLines(
  progress: Progress,
  elapsed: number,
  { columns, rows }: Size,
  paint: Paint,
): string[] {
  const width = columns - MARGIN.length - 1;
  const busy = progress.running.flatMap((activity, worker) => {
    if (!activity) return [];
    const label = progress.running.length > 1 ? `[${worker}] ` : '';
    return label + showActivity(activity, width - label.length);
  });
  const room = Math.max(Math.floor(rows / 2) - 1, 1);
  const shown = busy.length > room ? [...busy.slice(0, room - 1), `… ${busy.length - room + 1} more`] : busy;
  const lines = [showTotals(progress, elapsed, paint), ...shown.map((line) => paint('light', line))];
  return lines.map((line) => MARGIN + line);
}

function showTotals({ done, failed, total }: Progress, elapsed: number, paint: Paint): string {
  const seconds = Math.floor(elapsed / 1000);
  const time = seconds < 60 ? `${seconds}s` : `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
  // Tests that are declared during the run are not in the total.
  const tests = paint('pending', `${done}/${Math.max(total, done)} tests`);
  return [tests, ...(failed > 0 ? [paint('fail', `${failed} failing`)] : []), time].join(', ');
}

/** Where space is short, the outer suites go first. The test and its step then share what there is. */
function showActivity({ titles, step }: Activity, width: number): string {
  const path = titles.map(oneLine);
  // The title of a `thus` is its step.
  const tail = step && step !== titles.at(-1) ? [oneLine(step)] : [];
  for (let from = 0; from < path.length; from++) {
    const line = [...(from > 0 ? ['…'] : []), ...path.slice(from), ...tail].join(SEPARATOR);
    if (line.length <= width) return line;
  }
  const room = width - SEPARATOR.length;
  const titleWidth = tail[0] ? Math.max(room - tail[0].length, Math.floor(room / 2), 1) : width;
  const title = path.slice(-1).map((each) => shorten(each, titleWidth));
  return shorten([...title, ...tail].join(SEPARATOR), Math.max(width, 1));
}

/** A line break or an escape code in a title would move the cursor. */
function oneLine(text: string): string {
  return stripVTControlCharacters(text).replace(/\p{Cc}+/gu, ' ');
}
