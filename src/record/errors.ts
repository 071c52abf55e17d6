import { resolve, sep } from 'node:path';
import { isError } from '../../steps/errors';
import { showWithoutSecrets } from '../../steps/failures/data';
import { diffSides, type Sides } from '../../steps/failures/diff-sides';
import { cutText, MAX_MESSAGE } from '../../steps/failures/limits';
import { withoutOwnDiff } from '../../steps/failures/own-diff';
import { fs, workingDirectory } from '../../steps/platform';
import { shorten } from '../../steps/show';
import { locate, showPath } from '../../steps/site';
import { framesOf, splitStack } from '../../steps/stack';
import { plainText, visibleText } from './text';
import type { ErrorRecord, Place } from './types';

const MAX_CAUSES = 20;
const LINES_AROUND = 3;
const MAX_BLOCK = 15;
const MAX_LINE = 200;
const FRAME = /^\s+at /;

/** Turns whatever was thrown into plain data. It keeps the files whose lines it has shown. */
export class ErrorReader {
  private readonly files = new Map<string, string[]>();

  /** `place` gives the lines of source for an error whose stack names none of the user's, such as a timeout. */
  read(thrown: unknown, place?: Place): ErrorRecord {
    return this.describe(thrown, place, new Set());
  }

  private describe(thrown: unknown, place: Place | undefined, seen: Set<unknown>): ErrorRecord {
    seen.add(thrown);
    try {
      if (!isError(thrown)) return { name: 'Thrown', message: plainText(showWithoutSecrets(thrown, 1000)) };
      const { cause, errors } = thrown as { cause?: unknown; errors?: unknown };
      const causes: ErrorRecord[] = [];
      for (const inner of [cause, ...(Array.isArray(errors) ? (errors as unknown[]) : [])]) {
        if (inner === undefined || seen.has(inner) || seen.size > MAX_CAUSES) continue;
        causes.push(this.describe(inner, undefined, seen));
      }
      const trace = traceOf(thrown);
      const origin = originOf(trace);
      const diff = diffOf(thrown);
      const message = diff ? withoutOwnDiff(thrown.message).trimEnd() : thrown.message;
      if (diff?.note) trace.push('', `    ${diff.note}`);
      return {
        name: plainText(String(thrown.name ?? 'Error')),
        message: plainText(cutText(message, MAX_MESSAGE)),
        trace: plainText(cutText(trace.join('\n'), MAX_MESSAGE)) || undefined,
        diff: diff && { actual: visibleText(diff.actual), expected: visibleText(diff.expected) },
        source: origin ? this.sourceAt(origin, linesAround) : this.sourceAt(place, linesOfBlock),
        causes: causes.length > 0 ? causes : undefined,
      };
    } catch {
      return { name: 'Error', message: 'What was thrown cannot be read: a getter of it throws.' };
    }
  }

  private sourceAt(place: Place | undefined, pick: typeof linesAround): ErrorRecord['source'] {
    if (!place?.line) return undefined;
    const all = this.files.get(place.file) ?? linesOf(place.file);
    this.files.set(place.file, all);
    if (place.line > all.length) return undefined;
    const [first, last] = pick(all, place.line);
    const lines = all.slice(first - 1, last).map((line) => plainText(shorten(line, MAX_LINE)));
    return { place: { file: place.file, line: place.line }, first, lines };
  }
}

function linesAround(_: string[], line: number): [first: number, last: number] {
  return [Math.max(1, line - LINES_AROUND), line + LINES_AROUND];
}

/** The function that starts at a line, as its indentation shows it. A line that opens none gets those around it. */
function linesOfBlock(all: string[], line: number): [first: number, last: number] {
  const textAt = (number: number): string => all[number - 1] ?? '';
  const margin = textAt(line).search(/\S/);
  const isInside = (number: number): boolean => /^\s*$/.test(textAt(number).slice(0, margin + 1));
  let last = line;
  while (last < all.length && last < line + MAX_BLOCK && isInside(last + 1)) last++;
  if (last === line) return linesAround(all, line);
  return [line, /^\s*[})\]]/.test(textAt(last + 1)) ? last + 1 : last];
}

function linesOf(file: string): string[] {
  try {
    return fs
      .readFileSync(resolve(workingDirectory(), file), 'utf8')
      .trimEnd()
      .split(/\r\n?|\n/);
  } catch {
    return [];
  }
}

/** Mocha shortens the paths of some errors and not of others. Here all start at the working directory. */
function traceOf(error: Error): string[] {
  const users = new Set(framesOf(error));
  const folder = workingDirectory();
  return splitStack(error).frames.flatMap((line) => {
    if (!FRAME.test(line)) return line;
    if (!users.has(line) || /[( ]node_modules[\\/]mocha[\\/]/.test(line)) return [];
    const short =
      folder === sep ? line : line.replace(`(${folder}${sep}`, '(').replace(`at ${folder}${sep}`, 'at ');
    return short.replaceAll(sep, '/');
  });
}

/** The first frame that is in no library. */
function originOf(trace: string[]): Place | undefined {
  for (const frame of trace.filter((line) => FRAME.test(line))) {
    const [, file, line] = /(?:\(|at (?:async )?)([^():]+):(\d+):\d+\)?$/.exec(frame) ?? [];
    const location = file ? { file, line: Number(line) } : locate({ stack: `\n${frame}` });
    if (location && !/(^|[\\/])node_modules[\\/]/.test(location.file)) {
      return { file: showPath(location.file).replaceAll(sep, '/'), line: location.line };
    }
  }
  return undefined;
}

function diffOf(error: Error): Sides | undefined {
  const { actual, expected, showDiff } = error as Error & Record<string, unknown>;
  if (showDiff === false || expected === undefined || typeof actual !== typeof expected) return undefined;
  const sides = diffSides(actual, expected);
  return sides.actual === sides.expected ? undefined : sides;
}
