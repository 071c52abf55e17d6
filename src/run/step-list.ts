import { resolve, resolveAll, type Unresolved } from '../../steps/matching/lookup';
import { registry } from '../../steps/registry/store';
import { lineOf, type Match, type StepUse, type TagsOf } from '../../steps/use';
import type { Runnable, StepLine } from '../mocha/runnable';

/** Steps that run in a row. All are looked up before the first runs, and before any clock starts. */
export class StepList {
  readonly unresolved: Unresolved | undefined = undefined;
  private readonly matches: Match[] = [];
  private readonly version = registry.version;
  private position = 0;

  constructor(
    private readonly uses: readonly StepUse[],
    private readonly tagsOf: TagsOf,
  ) {
    const found = resolveAll(uses, tagsOf);
    if (Array.isArray(found)) this.matches = found;
    else this.unresolved = found;
  }

  /** The match of a step, which is usually the next. An earlier step or hook may have changed the registry. */
  matchOf(use: StepUse): Match {
    const at = this.position++;
    const isAsFound = this.version === registry.version && this.uses[at] === use;
    return (isAsFound ? this.matches[at] : undefined) ?? resolve(use, this.tagsOf);
  }
}

/** How the reporter shows a step that has run. */
export function stepLine(
  use: StepUse,
  runnable: Runnable,
  failed: boolean,
  duration = runnable.duration ?? 0,
): StepLine {
  const line: StepLine = { text: lineOf(use), outcome: failed ? 'failed' : 'passed' };
  if (runnable.pending) line.outcome = 'skipped';
  // As for a test, Mocha's "medium" starts at half of "slow".
  if (duration > runnable.slow() / 2) line.slow = Math.round(duration);
  return line;
}
