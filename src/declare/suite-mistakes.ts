// The mistakes of specs that show while they load. None concerns a test, so each fails the run.
import type { Mistake } from '../../steps/mistakes';
import { reportMistake } from '../../steps/warnings';
import { suiteMark } from '../run/marks';

/** By root, the declarations that have begun and not ended, each as the mistake that it is if it never ends. */
const unfinished = new WeakMap<Mocha.Suite, Set<Mistake>>();

/** Call the function that this returns when the declaration is complete. */
export function expectEnd(root: Mocha.Suite, mistake: Mistake): () => void {
  const mistakes = unfinished.get(root) ?? new Set();
  unfinished.set(root, mistakes.add(mistake));
  return () => void mistakes.delete(mistake);
}

const lastChecks = new WeakMap<Mocha.Suite, () => void>();

/** Has `check` called by `checkLoadedFiles`. */
export function afterLoading(root: Mocha.Suite, check: () => void): void {
  lastChecks.set(root, check);
}

/** Call it when all files have loaded, and before any test is filtered out. */
export function checkLoadedFiles(root: Mocha.Suite): void {
  checkHasTest(root);
  unfinished.get(root)?.forEach(reportMistake);
  lastChecks.get(root)?.();
}

export function checkHasTest(suite: Mocha.Suite): void {
  const { steps, hasLateTests } = suiteMark(suite);
  const [first] = steps;
  if (!first || hasLateTests || suite.isPending() || hasTest(suite)) return;
  const subject = suite.root ? 'This file' : `The suite "${suite.title}"`;
  const message = `${subject} has steps and no test, so they never run. Add a thus() or an it().`;
  reportMistake({ kind: 'NO_TESTS', site: first.site, message });
}

function hasTest(suite: Mocha.Suite): boolean {
  return suite.tests.length > 0 || suite.suites.some(hasTest);
}
