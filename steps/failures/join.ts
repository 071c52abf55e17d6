import { contrast } from '../equality/contrast';
import { differences } from '../equality/differences';
import { isEqual } from '../equality/equal';
import { placeText } from '../equality/path';
import { codedError, fieldOf, isError, kindOf, withErrors } from '../errors';
import { indent } from '../show';
import { splitStack } from '../stack';
import { withoutOwnDiff } from './own-diff';

const MOST_DIFFERENCES = 10;

/** One error that lists several, each of them already explained. */
export function joinErrors(errors: Error[]): Error | undefined {
  if (errors.length < 2) return errors[0];
  const list = errors.map((error) => indent(summaryOf(error), 9).slice(2));
  const all = withErrors(
    codedError('STEP_FAILED', `There were ${errors.length} failures:\n${list.join('\n')}`),
    errors,
  );
  const sections = errors.map((each, at) =>
    indent(`Failure ${at + 1} of ${errors.length}: ${sectionOf(each)}`, 4),
  );
  all.stack = [splitStack(all).head, ...sections].join('\n\n');
  return all;
}

/** The message, without the diff or the values that the error's own section shows. */
function summaryOf(error: Error): string {
  const message = withoutOwnDiff(error.message).trim();
  return kindOf(error) === 'RETURNED_FALSE' ? message.replace(/\n[^]*/, '') : message;
}

/** Mocha shows the diff and the cause of one error only, so these are put into words. */
function sectionOf(error: Error): string {
  const { head, frames } = splitStack(error);
  const cause = fieldOf(error, 'cause');
  const causes = isError(cause) ? [`    Caused by: ${cause.message}`] : [];
  // If the stack has no frames, its head also holds our notes. The differences and causes go before those.
  const at = head.indexOf(error.message) + error.message.length;
  const title = head.slice(0, at) || error.message;
  return [title, ...differencesIn(error), ...causes].join('\n') + [head.slice(at), ...frames].join('\n');
}

function differencesIn(error: Error): string[] {
  const [actual, expected] = [fieldOf(error, 'actual'), fieldOf(error, 'expected')];
  const hasDiff = fieldOf(error, 'showDiff') !== false && typeof actual === typeof expected;
  // A message of several lines has its own diff.
  if (!hasDiff || typeof actual === 'number' || error.message.trim().includes('\n')) return [];
  try {
    const all = isEqual(actual, expected) ? [] : differences(actual, expected);
    const lines = all.slice(0, MOST_DIFFERENCES).map((difference) => {
      const words = contrast(difference.actual, difference.expected);
      return `  ${placeText(difference.at)}: expected ${words.expected}, found ${words.found}`;
    });
    return all.length > lines.length ? [...lines, `  … and ${all.length - lines.length} more`] : lines;
  } catch {
    // The values are the user's, and reading them may throw.
    return [];
  }
}
