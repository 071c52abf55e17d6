// From the two values of a failed comparison to the two texts of its diff, for the console and for the reports.
// The package's main entry would put all its kinds of diff into the file that every run loads.
import { diffArrays } from 'diff/lib/diff/array.js';
import { contrast } from '../equality/contrast';
import { differences } from '../equality/differences';
import { placeText } from '../equality/path';
import { ValueWriter } from '../equality/whole-text';
import { learnSecrets } from '../secrets/environment';
import { MASK, maskSecrets } from '../secrets/mask';
import { cutText, MAX_SIDE } from './limits';

const MOST_LISTED = 50;

export interface Sides {
  actual: string;
  expected: string;
  /** What a reader must know beside the diff: that differences are missing from it. */
  note?: string;
}

interface Options {
  /** In characters, for each side. */
  limit?: number;
  /** Writes plain data, in place of our own writer. */
  writePlain?: (value: unknown) => string;
}

/** The texts differ wherever the values do. They are masked, and within the limit. */
export function diffSides(
  actual: unknown,
  expected: unknown,
  { limit = MAX_SIDE, writePlain }: Options = {},
): Sides {
  const whole = textsOf(actual, expected, writePlain);
  const masked = maskSides(whole);
  const { isWhole, ...sides } = cutDiff(masked.actual, masked.expected, limit);
  const note = isWhole
    ? whole.note
    : `The diff is cut at ${limit} characters for each value. More may differ.`;
  return { ...sides, note };
}

function textsOf(actual: unknown, expected: unknown, writePlain: Options['writePlain']): Sides {
  if (typeof actual === 'string' && typeof expected === 'string') return { actual, expected };
  try {
    const writer = new ValueWriter();
    const texts = { expected: writer.write(expected), actual: writer.write(actual) };
    if (!writer.isPlain || !writePlain) return texts;
    return { actual: writePlain(actual), expected: writePlain(expected) };
  } catch {
    return listsOf(actual, expected);
  }
}

/** For values that cannot be written whole: a line for each place where they differ. */
function listsOf(actual: unknown, expected: unknown): Sides {
  try {
    const all = differences(actual, expected);
    const lines = all
      .slice(0, MOST_LISTED)
      .map((each) => ({ place: placeText(each.at), ...contrast(each.actual, each.expected) }));
    return {
      actual: lines
        .map(({ place, found, note }) => `${place}: ${found}${note ? `; ${note}` : ''}\n`)
        .join(''),
      expected: lines.map(({ place, expected }) => `${place}: ${expected}\n`).join(''),
      note:
        all.length > lines.length
          ? `The diff shows ${lines.length} of ${all.length} differences.`
          : undefined,
    };
  } catch {
    return { actual: '[a value that is too deep, or cannot be read]', expected: '[another value]' };
  }
}

/** One mask for two different secrets would hide that they differ, so each then gets a number. */
function maskSides({ actual, expected }: Sides): Sides {
  learnSecrets();
  const numbers = new Map<string, number>();
  const numbered = (hidden: string): string => {
    numbers.set(hidden, numbers.get(hidden) ?? numbers.size + 1);
    return `${MASK} (secret ${numbers.get(hidden)})`;
  };
  const sides = { expected: maskSecrets(expected, numbered), actual: maskSecrets(actual, numbered) };
  return numbers.size === 1 ? { actual: maskSecrets(actual), expected: maskSecrets(expected) } : sides;
}

// Brings the two texts of a diff within a limit. What they have in common goes first.

/** How many equal lines stay beside a difference. */
const CONTEXT_LINES = 4;
/** How many equal characters stay beside a difference within a long line. */
const CONTEXT_CHARACTERS = 200;
/** With more changed lines than this, finding the equal ones would take long. */
const MAX_EDITS = 100;

type Pair = [actual: string, expected: string];

/** `isWhole` says whether all differences are left. */
function cutDiff(
  actual: string,
  expected: string,
  limit: number,
): { actual: string; expected: string; isWhole: boolean } {
  const fits = (pair: Pair): boolean => pair.every(({ length }) => length <= limit);
  let pair: Pair = [actual, expected];
  if (!fits(pair)) pair = withoutEqualLines(pair) ?? withoutEqualEnds(pair);
  return { actual: cutText(pair[0], limit), expected: cutText(pair[1], limit), isWhole: fits(pair) };
}

/** Undefined if too many lines differ. */
function withoutEqualLines([actual, expected]: Pair): Pair | undefined {
  const changes = diffArrays(actual.split('\n'), expected.split('\n'), { maxEditLength: MAX_EDITS });
  if (!changes) return undefined;
  const found: string[] = [];
  const wanted: string[] = [];
  changes.forEach(({ added, removed, value }, at) => {
    const [before, after] = [changes[at - 1], changes[at + 1]];
    if (removed && after?.added) return;
    if (added && before?.removed) {
      const pairs: Pair[] =
        before.value.length === value.length
          ? value.map((line, index) => [before.value[index] ?? '', line])
          : [[before.value.join('\n'), value.join('\n')]];
      for (const [old, changed] of pairs.map(withoutEqualEnds)) {
        found.push(old);
        wanted.push(changed);
      }
      return;
    }
    const lines = added || removed ? value : contextOf(value, Boolean(before), Boolean(after));
    if (!added) found.push(...lines);
    if (!removed) wanted.push(...lines);
  });
  return [found.join('\n'), wanted.join('\n')];
}

function contextOf(equal: string[], followsChange: boolean, precedesChange: boolean): string[] {
  // One line less than a reporter shows, so that it also shows the line that says how many are left out.
  const [head, tail] = [followsChange ? CONTEXT_LINES - 1 : 0, precedesChange ? CONTEXT_LINES - 1 : 0];
  const hidden = equal.length - head - tail;
  const lines =
    hidden > 1
      ? [...equal.slice(0, head), `… ${hidden} equal lines left out`, ...equal.slice(head + hidden)]
      : equal;
  return lines.map((line) => cutText(line, CONTEXT_CHARACTERS));
}

function withoutEqualEnds([actual, expected]: Pair): Pair {
  const shortest = Math.min(actual.length, expected.length);
  let start = 0;
  while (start < shortest && actual[start] === expected[start]) start++;
  let end = 0;
  while (end < shortest - start && actual[actual.length - end - 1] === expected[expected.length - end - 1]) {
    end++;
  }
  const cut = (text: string): string =>
    [
      cutText(text.slice(0, start), 2 * CONTEXT_CHARACTERS),
      text.slice(start, text.length - end),
      cutText(text.slice(text.length - end), 2 * CONTEXT_CHARACTERS),
    ].join('');
  return [cut(actual), cut(expected)];
}
