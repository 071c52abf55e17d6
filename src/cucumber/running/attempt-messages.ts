import type { Attachment } from '../../../steps/running/subject';
import type { Scenario } from '../../gherkin/feature';
import { runtime, type AttemptListener } from '../runtime';
import type { ScenarioPart } from './outcome';

/** Tells the listener of the run, if there is one, how an attempt at a scenario goes. */
export class AttemptMessages {
  /** What hooks get as `testStepId`. Undefined if nobody listens. */
  stepId: string | undefined = undefined;
  private listener: AttemptListener | undefined = undefined;
  private open: ScenarioPart | undefined = undefined;
  private unannounced: ScenarioPart[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly attempt: number,
  ) {}

  /** What hooks get as `testCaseStartedId`. */
  get id(): string {
    return this.listener?.id ?? `${this.scenario.pickle.id}-${this.attempt}`;
  }

  start(): void {
    this.listener ??= runtime().listener?.attemptStarted(this.scenario, this.attempt);
  }

  /** Ends the part that came before, and starts this one. */
  next(part: ScenarioPart): void {
    this.endPart();
    this.open = part;
    this.stepId = this.listener?.stepStarted();
  }

  /** Messages have no step for a `beforeScenario` function. If one fails, the first step has its result. */
  addUnannounced(part: ScenarioPart): void {
    this.unannounced.push(part);
  }

  attached(attachment: Attachment): void {
    if (this.open) this.listener?.attached(attachment);
  }

  finish(willBeRetried: boolean): void {
    this.endPart();
    this.listener?.finished(willBeRetried);
  }

  broke(error: Error): void {
    this.start();
    this.open = undefined;
    this.listener?.broke(error);
  }

  private endPart(): void {
    if (!this.open) return;
    const part = this.unannounced.find(({ status }) => status === 'failed') ?? this.open;
    this.unannounced = [];
    this.open = undefined;
    const result = part.sumUp();
    this.listener?.stepFinished(result);
  }
}
