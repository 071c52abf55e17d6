import { currentRetryOf, noteOf, type Runnable } from '../../mocha/runnable';

/** A row of an outline has its values after its title. A step has its line, without Mocha's words for a hook. */
export function titleOf(runnable: Runnable): string {
  const note = noteOf(runnable);
  if (runnable.type === 'hook') return note?.steps[0]?.text ?? runnable.title;
  return note?.row ? `${runnable.title} (${note.row})` : runnable.title;
}

/** The titles from the outermost suite in, on one line. */
export function titlePathOf(runnable: Runnable): string {
  // A failure outside any suite may come with no more than a title.
  const outer = runnable.titlePath?.().slice(0, -1) ?? [];
  return [...outer, titleOf(runnable)].join(' › ');
}

/** Whether a test that has passed needed a retry. */
export function isFlaky(test: Mocha.Test): boolean {
  return currentRetryOf(test) > 0;
}
