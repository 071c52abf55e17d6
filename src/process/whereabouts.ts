import { innermostRunning } from '../../steps/running/frame';
import { showSite } from '../../steps/site';
import { lineOf } from '../../steps/use';
import type { Call } from '../run/call';

/** Where a run is, by its latest call, for the message of a run that is cut short. */
export function whereabouts(call: Call): string {
  const title = (call.test ?? call.runnable.parent)?.fullTitle();
  const owner = title ? `"${title}"` : 'the root suite';
  const use = call.running ? (innermostRunning(call) ?? call.step)?.use : undefined;
  if (use) return `in the step "${lineOf(use)}" (${showSite(use.site)}) of ${owner}`;
  const what = call.purpose === 'test' ? `the test ${owner}` : `${call.name} of ${owner}`;
  return `${call.running ? 'in' : 'after'} ${what}`;
}
