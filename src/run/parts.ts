// How an adapter, such as that for cucumber-js, runs a test or hook by rules of its own.
import type { Definition } from '../../steps/registry/store';
import { shared } from '../../steps/shared';
import type { Site } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import type { Attempt, OpenSuite } from './attempt';
import type { Routine } from './routine';

/** Each routine takes the place of the runner's own, and returns the failure to report. */
export type TestRoutine = (attempt: Attempt) => Routine<Error | undefined>;
export type HookRoutine = (hook: Mocha.Hook, open: OpenSuite) => Routine<Error | undefined>;

export const adapted = shared('adapted', () => ({
  tests: new WeakMap<Mocha.Test, TestRoutine>(),
  hooks: new WeakMap<Mocha.Hook, HookRoutine>(),
}));

/**
 * A step or hook of an adapter that makes a call of each, and judges them itself. Its calls have it as their `part`, and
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
