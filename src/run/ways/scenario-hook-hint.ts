import { copyOf } from '../../../steps/failures/copy';
import { addNote } from '../../../steps/failures/failure';
import { scenarioHooksFor } from '../../../steps/registry/scenario-hooks';
import { showSite } from '../../../steps/site';
import type { Call } from '../call';
import { suiteMark } from '../marks';

/**
 * A tag on a plain suite looks as if it brought the `beforeScenario` functions of that tag, and it does not. This adds
 * a note that says so to a failure in such a suite.
 */
export function withScenarioHookHint(call: Call, error: Error | undefined): Error | undefined {
  const suite = (call.test ?? call.runnable).parent;
  if (!error || !suite || suiteMark(suite).isolatedIn) return error;
  // An expression such as `not @slow` holds with no tag at all, so no tag has asked for its function.
  const missed = scenarioHooksFor(call.tagsOf).filter(({ scope }) => scope && !scope.holds([]));
  if (missed.length === 0) return error;

  const lines = missed.map(
    ({ scope, site }) => `The beforeScenario for ${scope?.tags} (${showSite(site)}) did not run here.`,
  );
  lines.push('It runs only in features and isolated suites. To run it here, use describe.isolated.');
  // Other tests may throw the same error object.
  const hinted = copyOf(error);
  addNote(hinted, lines.join('\n'));
  return hinted;
}
