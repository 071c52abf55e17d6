// Brings the two texts of a diff within a limit. What they have in common goes first.
import { diffArrays } from 'diff';
import { cutText } from './limits';

/** How many equal lines stay beside a difference. */
const CONTEXT_LINES = 4;
/** How many equal characters stay beside a difference within a long line. */
const CONTEXT_CHARACTERS = 200;
/** With more changed lines than this, finding the equal ones would take long. */
const MAX_EDITS = 100;

type Pair = [actual: string, expected: string];

/** `isWhole` says whether all differences are left. */
export function cutDiff(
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
  // The line that counts the others must be among those that a reporter shows.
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
