import { kindOf, TIMEOUT_CODE } from '../../../steps/errors';
import { setField } from '../../../steps/failures/copy';
import { addNote } from '../../../steps/failures/failure';
import { isPromise, NativePromise, now } from '../../../steps/platform';
import { Clock } from '../../../steps/running/clock';
import { Frame, innermostRunning } from '../../../steps/running/frame';
import { runStep } from '../../../steps/running/run-step';
import type { Scope } from '../../../steps/running/scope';
import type { Attachment } from '../../../steps/running/subject';
import { within } from '../../../steps/running/within';
import { showSite, type Site } from '../../../steps/site';
import type { Match, StepUse } from '../../../steps/use';
import { Call, withSteps, type CallOwner, type Purpose } from '../../run/call';
import { reportable } from '../../run/failure';
import { drive } from '../../run/routine';
import { Status } from '../api/status';
import { runtime } from '../runtime';
import { thrownAs } from './call-code';
import { failedOutcome, outcomeOf, type Outcome, type ScenarioPart } from './outcome';

/** What the calls of a scenario, or those of the run's hooks, have in common. */
export interface CallContext {
  owner: CallOwner;
  scope: Scope;
  /** Makes a hook that is in no suite's list, for Mocha to run a call as. */
  newHook(fn: () => unknown): Mocha.Hook;
  attached?(attachment: Attachment): void;
}

// Taken now, since a test may fake it.
const nextTick = process.nextTick.bind(process);

/** The greatest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

/**
 * One call of a step or hook. It keeps the time itself: for Mocha, code that blocks past its timeout has failed, and
 * for cucumber-js it has not.
 */
export class PartCall extends Call {
  /** The frame of the step's or hook's own code. */
  frame: Frame | undefined = undefined;
  private limit = Infinity;
  protected override clock = new Clock();
  private isWaiting = false;
  private hookTitle: string | undefined = undefined;
  private hasTimedOut = false;
  private stoppedBy: Error | undefined = undefined;

  constructor(
    private readonly context: CallContext,
    purpose: Purpose,
    readonly part: ScenarioPart,
  ) {
    super(
      context.owner,
      purpose,
      withSteps((fn) => context.newHook(fn)),
      context.scope,
    );
  }

  override get name(): string {
    return this.hookTitle ? `the hook ${this.hookTitle}` : `"${this.part.title}"`;
  }

  override get timeToBlock(): number {
    return Infinity;
  }

  override attach(attachment: Attachment, frame: Frame): void {
    super.attach(attachment, frame);
    this.context.attached?.(attachment);
  }

  override timeLeft(): number {
    return this.startedAt + this.limit - this.now();
  }

  override allowTime(milliseconds: number): void {
    if (this.timeLeft() < milliseconds) this.setLimit(Math.ceil(this.now() - this.startedAt + milliseconds));
  }

  override stop(error?: Error): void {
    this.stoppedBy ??= error;
    super.stop(error);
  }

  /** Where 0 is none. */
  get limitForMocha(): number {
    return this.limit > MAX_DELAY ? 0 : this.limit;
  }

  setLimit(milliseconds: number): void {
    this.limit = milliseconds;
    if (this.isWaiting) this.startTimer();
  }

  performStep(use: StepUse, match: Match, limit: number): Promise<Outcome> {
    return this.perform(limit, undefined, () => {
      this.frame = this.step = new Frame(this.scope, this, use);
      return runStep(this, use, match, this.frame);
    });
  }

  performHook(title: string, site: Site, limit: number, body: (frame: Frame) => unknown): Promise<Outcome> {
    this.hookTitle = title;
    return this.perform(limit, site, () => {
      this.frame = new Frame(this.scope, this);
      return within(this.frame, body);
    });
  }

  /** Tells those who follow the run of a part that does not run. */
  passOver(outcome: Outcome): void {
    this.part.outcomes.push(outcome);
    this.running = false;
    this.partOf.runner.callStarted(this);
    this.partOf.runner.callEnded(this, undefined);
  }

  private perform(limit: number, hookSite: Site | undefined, body: () => unknown): Promise<Outcome> {
    const { state } = this.scope;
    const begun = now();
    this.limit = limit;
    let outcome: Outcome | undefined;
    const timedBody = (): unknown => {
      const result = runtime().enter(state, this.test !== undefined, body);
      if (!isPromise(result)) return result;
      this.startedAt = this.now();
      this.isWaiting = true;
      this.startTimer();
      return result;
    };
    const conclude = (error: Error | undefined): Error | undefined => {
      this.isWaiting = false;
      // Its cleanups get as long as it had.
      this.timeLimit = this.limitForMocha;
      const failure = error && reportable(error);
      if (failure && hookSite) addNote(failure, `In ${this.name} at ${showSite(hookSite)}`);
      if (failure && this.hasTimedOut) setField(failure, 'code', TIMEOUT_CODE, true);
      outcome = this.judge(failure, now() - begun);
      this.part.outcomes.push(outcome);
      return failure;
    };
    return new NativePromise((resolve, reject) => {
      const done = (error?: Error): void => {
        // The run keeps a step that it has given up on from the world, but the hooks after it need that very object.
        this.scope.state = state;
        if (!outcome) this.part.outcomes.push((outcome = this.judge(error, now() - begun)));
        if (error) outcome.error = error;
        // By then, what the code has left to promises that wait for nothing is done. Steps lean on that unawares.
        nextTick(resolve, outcome);
      };
      drive(this.run(timedBody, conclude), done, reject);
    });
  }

  private judge(error: Error | undefined, milliseconds: number): Outcome {
    if (!error) return outcomeOf(this.runnable.pending ? Status.SKIPPED : Status.PASSED, milliseconds);
    if (kindOf(error) === 'PENDING_STEP') return { ...outcomeOf(Status.PENDING, milliseconds), error };
    const thrown = this.stoppedBy ?? thrownAs(this.frame?.error ?? error);
    return failedOutcome(error, thrown, milliseconds);
  }

  private startTimer(): void {
    this.clock.setAlarm(this.startedAt + this.limit, () => this.timeOut());
  }

  private timeOut(): void {
    const advice = innermostRunning(this)?.awaitsDone
      ? 'The function takes a callback, as its last parameter, and never called it.'
      : 'If it needs longer, give it { timeout }, or call setDefaultTimeout().';
    const error = new Error(`Timeout of ${this.limit}ms exceeded: the function timed out. ${advice}`);
    error.stack = `Error: ${error.message}`;
    this.hasTimedOut = true;
    this.stop(error);
  }
}
