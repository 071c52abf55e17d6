import { resolve, resolveAll, type Unresolved } from '../../steps/matching/lookup';
import { registry } from '../../steps/registry/store';
import { lineOf, type Match, type StepUse } from '../../steps/use';
import type { Runnable, StepLine } from '../mocha/runnable';

/** Steps that run in a row. All are looked up before the first runs, and before any clock starts. */
export class Plan {
  readonly unresolved: Unresolved | undefined;
  private readonly matches: Match[] | undefined;
  private readonly version = registry.version;
  private position = 0;

  constructor(private readonly uses: readonly StepUse[]) {
    const found = resolveAll(uses);
    if (Array.isArray(found)) this.matches = found;
    else this.unresolved = found;
  }

  /** The match of the next step. An earlier step or hook may have changed the registry. */
  next(): Match {
    const at = this.position++;
    return this.version === registry.version ? this.matches![at]! : resolve(this.uses[at]!);
  }
}

export function stepLine(
  use: StepUse,
  runnable: Runnable,
  failed: boolean,
  duration = runnable.duration ?? 0,
): StepLine {
  const line: StepLine = {
    text: lineOf(use),
    outcome: runnable.pending ? 'skipped' : failed ? 'failed' : 'passed',
  };
  // As for a test, Mocha's "medium" starts at half of "slow".
  if (duration > runnable.slow() / 2) line.slow = Math.round(duration);
  return line;
}
