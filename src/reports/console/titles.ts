import { currentRetryOf, noteOf, type Runnable } from '../../mocha/runnable';

/** A test's own title, with its values if it is a row of an outline. */
export function titleWithRow(runnable: Runnable): string {
  const row = noteOf(runnable)?.row;
  return row ? `${runnable.title} (${row})` : runnable.title;
}

/** The titles from the outermost suite in, on one line. */
export function titlePathOf(runnable: Runnable): string {
  // A failure outside any suite may come with no more than a title.
  const outer = runnable.titlePath?.().slice(0, -1) ?? [];
  return [...outer, titleWithRow(runnable)].join(' › ');
}

/** Whether a test that has passed needed a retry. */
export function isFlaky(test: Mocha.Test): boolean {
  return currentRetryOf(test) > 0;
}
