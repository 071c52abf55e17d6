import { messageOf } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { showWarning, takeMistakes, takeWarnings, type Warning } from '../../steps/warnings';
import { settings } from '../settings/settings';
import type { Ending, Follower } from '../run/observers';

/** Prints a run's warnings and problems, and lets its followers finish. Returns whether the run has failed. */
export function endRun(followers: readonly Follower[], soFar: Omit<Ending, 'warnings' | 'failed'>): boolean {
  const problems = [...new Set([...soFar.problems, ...takeMistakes()])];
  for (const follower of soFar.incomplete ? [] : followers) {
    const problem = attempt(() => follower.problem?.());
    if (problem) problems.push(problem);
  }
  const warnings = takeWarnings();
  const refusal = printWarnings(warnings);
  if (refusal) problems.push(refusal);
  for (const problem of problems) printError(`Error: ${problem}`);

  let failed = soFar.failures > 0 || soFar.incomplete !== undefined || problems.length > 0;
  for (const follower of followers) {
    const problem = attempt(() => void follower.finish?.({ ...soFar, failed, problems, warnings }));
    if (!problem) continue;
    printError(`Error: ${problem}`);
    failed = true;
  }
  return failed;
}

/** Returns why they fail the run, if they do. */
export function printWarnings(warnings: Warning[]): string | undefined {
  if (warnings.length === 0) return undefined;
  printError(warnings.map(showWarning).join('\n'));
  const { forbidWarnings } = settings();
  if (!forbidWarnings?.value) return undefined;
  const count = warnings.length === 1 ? 'is 1 warning' : `are ${warnings.length} warnings`;
  return `There ${count}, and ${forbidWarnings.source} forbids any.`;
}

/** What `action` returns, or the message of what it throws. */
function attempt(action: () => string | undefined): string | undefined {
  try {
    return action();
  } catch (error) {
    return messageOf(error);
  }
}
