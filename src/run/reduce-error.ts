// What reporters get of an error, and keep until the run ends.
import { fieldOf, isError } from '../../steps/errors';
import { setField } from '../../steps/failures/copy';
import { diffSides } from '../../steps/failures/diff-sides';
import { addNote } from '../../steps/failures/failure';
import { cutText, MAX_MESSAGE } from '../../steps/failures/limits';
import { errorsWithin } from '../../steps/failures/thrown';
import { learnSecrets } from '../../steps/secrets/environment';
import { maskSecrets } from '../../steps/secrets/mask';
import type { MochaModule, RunOptions } from '../mocha/host';

/**
 * Masks and cuts an error and its causes, and turns the values of its diff into text. Like Mocha, it changes the error
 * itself, which may still gain the names of attachments.
 */
export function reduceError(host: MochaModule, error: Error, options: RunOptions): void {
  learnSecrets();
  for (const each of errorsWithin(error).filter(isError)) {
    try {
      reduceTexts(each);
      const hasDiff = each === error && reduceDiff(host, each, diffLimitOf(options));
      for (const key of Object.keys(each)) {
        const isDone = /^(message|stack)$/.test(key) || (hasDiff && /^(actual|expected)$/.test(key));
        const value: unknown = Object.getOwnPropertyDescriptor(each, key)?.value;
        if (!isDone && typeof value === 'string') change(each, key, cutText(maskSecrets(value), MAX_MESSAGE));
      }
    } catch {
      // It is frozen, or a getter throws. What is printed or recorded of it is masked all the same.
    }
  }
}

/** The user's own limit for each side of a diff. To Mocha, 0 is no limit. */
function diffLimitOf(options: RunOptions): number | undefined {
  const limit = Number(fieldOf(fieldOf(options, 'reporterOption'), 'maxDiffSize'));
  return limit >= 0 ? limit || Infinity : undefined;
}

/** Mocha looks for the message in the stack, so the two must stay alike. */
function reduceTexts(error: Error): void {
  const { message, stack } = error;
  const kept = cutText(maskSecrets(message), MAX_MESSAGE);
  change(error, 'message', kept);
  if (typeof stack !== 'string') return;
  const at = stack.indexOf(message);
  const rest = (text: string): string => cutText(maskSecrets(text), MAX_MESSAGE);
  const parts =
    at < 0 ? [rest(stack)] : [rest(stack.slice(0, at)), kept, rest(stack.slice(at + message.length))];
  change(error, 'stack', parts.join(''));
}

/** Returns whether Mocha would show a diff for the error. */
function reduceDiff(host: MochaModule, error: Error, limit: number | undefined): boolean {
  const { showDiff } = host.reporters.Base as unknown as { showDiff: (error: Error) => boolean };
  if (!showDiff(error)) return false;
  const { actual, expected, note } = diffSides(fieldOf(error, 'actual'), fieldOf(error, 'expected'), {
    limit,
    writePlain: (value) => host.utils.stringify(value),
  });
  change(error, 'actual', actual);
  change(error, 'expected', expected);
  if (note) addNote(error, note);
  return true;
}

function change(error: Error, key: string, value: string): void {
  if (fieldOf(error, key) === value) return;
  setField(error, key, value, Object.prototype.propertyIsEnumerable.call(error, key));
}
