import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import type { Definition } from '../../../steps/registry/store';
import type { Site } from '../../../steps/site';
import type { StepUse } from '../../../steps/use';
import type { Part } from '../../run/parts';
import { Status } from '../api/status';
import { runtime } from '../runtime';

/** How one call has ended. */
export interface Outcome {
  /** Hooks get this very object, and as in cucumber-js a status that they give it counts. */
  result: Messages.TestStepResult;
  milliseconds: number;
  /** As it is reported. */
  error?: Error;
  /** As hooks get it. */
  thrown?: unknown;
}

const RANKS = new Map(Object.values(Status).map((status, rank) => [status, rank]));

const WORDS = new Map<Status | undefined, Part['status']>([
  [Status.SKIPPED, 'skipped'],
  [Status.PENDING, 'pending'],
  [Status.UNDEFINED, 'undefined'],
  [Status.AMBIGUOUS, 'ambiguous'],
  [Status.FAILED, 'failed'],
]);

/** The first of those with the worst status. */
export function worstOf(outcomes: readonly Outcome[], earlier?: Outcome): Outcome | undefined {
  let worst = earlier;
  for (const outcome of outcomes) {
    if (!worst || rankOf(outcome) > rankOf(worst)) worst = outcome;
  }
  return worst;
}

function rankOf({ result }: Outcome): number {
  return RANKS.get(result.status) ?? -1;
}

export function outcomeOf(status: Status, milliseconds = 0): Outcome {
  return { result: { status, duration: timeOf(milliseconds) }, milliseconds };
}

/** A duration or a timestamp, as Messages have them. */
export function timeOf(milliseconds: number): Messages.Duration {
  return { seconds: Math.floor(milliseconds / 1000), nanos: Math.floor((milliseconds % 1000) * 1e6) };
}

/** @param thrown what the user's code threw, where `error` is a copy of that or stands for it */
export function failedOutcome(error: Error, thrown: Error | string, milliseconds = 0): Outcome {
  const { result } = outcomeOf(Status.FAILED, milliseconds);
  Object.assign(result, runtime().describeFailure(error, thrown));
  return { result, milliseconds, error, thrown };
}

/** A hook, or a step with its `BeforeStep` and `AfterStep` hooks. */
export class ScenarioPart implements Part {
  readonly outcomes: Outcome[] = [];
  definitions: Definition[] = [];
  pickleStep: Messages.PickleStep | undefined = undefined;

  constructor(
    readonly kind: Part['kind'],
    readonly title: string,
    readonly site: Site,
    readonly use: StepUse | undefined = undefined,
  ) {}

  get status(): Part['status'] {
    return WORDS.get(worstOf(this.outcomes)?.result.status) ?? 'passed';
  }

  /** The worst of its results, which from now on has the time of them all. */
  sumUp(): Messages.TestStepResult {
    const { result } = worstOf(this.outcomes) ?? outcomeOf(Status.UNKNOWN);
    if (this.outcomes.length > 1) result.duration = timeOf(this.milliseconds);
    return result;
  }

  get error(): Error | undefined {
    return worstOf(this.outcomes)?.error;
  }

  get milliseconds(): number {
    return this.outcomes.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  }
}
