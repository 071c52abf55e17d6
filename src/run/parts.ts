import type { Definition } from '../../steps/registry/store';
import type { Site } from '../../steps/site';
import type { StepUse } from '../../steps/use';

/**
 * A step or hook of a way that makes a call of each, and judges them itself. Its calls have it as their `part`, and
 * there is one for a part that is passed over, too. Its outcome may change until the attempt ends.
 */
export interface Part {
  readonly kind: 'before' | 'step' | 'after';
  /** For a step. */
  readonly use: StepUse | undefined;
  /** For a hook, what it is called. */
  readonly title: string;
  readonly site: Site;
  /** For a step, all that match it. */
  readonly definitions: readonly Definition[];
  readonly status: 'passed' | 'skipped' | 'pending' | 'undefined' | 'ambiguous' | 'failed';
  readonly error: Error | undefined;
}

export function partOfCall(call: object): Part | undefined {
  return (call as { part?: Part }).part;
}
