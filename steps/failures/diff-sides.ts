// From the two values of a failed comparison to the two texts of its diff, for the console and for the reports.
import { contrast } from '../equality/contrast';
import { differences } from '../equality/differences';
import { placeText } from '../equality/path';
import { ValueWriter } from '../equality/whole-text';
import { learnSecrets } from '../secrets/environment';
import { MASK, maskSecrets } from '../secrets/mask';
import { cutDiff } from './cut-diff';
import { MAX_SIDE } from './limits';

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
