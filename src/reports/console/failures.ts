// The list of failures. Mocha prints it, from copies of the tests that have our titles and only one diff for each
// error.
import { fieldOf, isError, kindOf } from '../../../steps/errors';
import { copyOf, setField } from '../../../steps/failures/copy';
import { withoutOwnDiff } from '../../../steps/failures/own-diff';

type Base = typeof Mocha.reporters.Base;

export interface Failure {
  title: string;
  error: Error;
}

export function listFailures(Base: Base, failures: Failure[]): void {
  const standIns = failures.map(({ title, error }) => ({
    titlePath: () => [title],
    err: shownError(Base, error),
  }));
  Base.list(standIns as Mocha.Test[]);
}

function shownError(Base: Base, error: Error): Error {
  const shown = withOneDiff(Base, error);
  if (!fieldOf(shown, 'multiple')) return shown;
  // Mocha attaches the later errors of a test to its first error. Here each is listed as a failure of its own.
  const alone = copyOf(shown);
  setField(alone, 'multiple', undefined);
  return alone;
}

/** Mocha's diff is preferred, so that a sign means the same in every failure, whichever library found it. */
function withOneDiff(Base: Base, error: Error): Error {
  const { hideDiff, showDiff } = Base as unknown as {
    hideDiff?: boolean;
    showDiff: (error: Error) => boolean;
  };
  if (hideDiff || !showDiff(error)) return error;
  // An error of ours, as for a target of `across`, has taken over the diff of its cause.
  const cause = kindOf(error) && isError(error.cause) ? error.cause : undefined;
  if (!hasOwnDiff(error) && !hasOwnDiff(cause)) return error;

  // Both values are texts by now. They are the same for two values that differ only in identity.
  if (fieldOf(error, 'actual') === fieldOf(error, 'expected')) {
    const copy = copyOf(error);
    setField(copy, 'showDiff', false);
    return copy;
  }
  const copy = copyWithoutOwnDiff(error);
  if (cause) setField(copy, 'cause', copyWithoutOwnDiff(cause));
  return copy;
}

function hasOwnDiff(error: unknown): boolean {
  return isError(error) && withoutOwnDiff(error.message) !== error.message;
}

function copyWithoutOwnDiff(error: Error): Error {
  const copy = copyOf(error);
  const message = withoutOwnDiff(error.message);
  setField(
    copy,
    'stack',
    copy.stack?.replace(error.message, () => message),
  );
  setField(copy, 'message', message);
  return copy;
}
