import { codedError, isTimeout } from '../../steps/errors';
import { isPromise, NativePromise, now, setImmediate } from '../../steps/platform';
import { ambientFrame, currentFrame, outside, setAmbientFrame } from '../../steps/running/context';
import { abandonOpen, Frame, RootFrame, type StepObserver } from '../../steps/running/frame';
import type { Attachment, Subject } from '../../steps/running/subject';
import { runStep } from '../../steps/running/run-step';
import type { Scope } from '../../steps/running/scope';
import { awaitAborted } from '../../steps/running/waiting';
import { isThenable } from '../../steps/running/within';
import { lineOf, type Match, type StepUse } from '../../steps/use';
import { beforeSkip, endWith, letGo, runPlainly, type Runnable } from '../mocha/runnable';
import type { Evidence } from './evidence';
import type { ObservedCall, Purpose } from './observers';
import { asError, failureOf, reportable } from './verdict';

export type Done = (error?: Error) => void;

/** Has the last word on a call's failure, before failure handlers see it. */
export type Conclude = (error: Error | undefined) => Error | undefined;

/** What a call needs of the run. */
export interface CallHost {
  readonly fullTrace: boolean;
  readonly stepObserver: StepObserver | undefined;
  started(call: Call): void;
  /** Runs the failure handlers, if it failed, and then `done`. */
  ended(call: Call, error: Error | undefined, done: Done): void;
  attached(attachment: Attachment, frame: Frame): void;
  reportBeside(what: string, error: Error): void;
}

/** The suite or attempt that a call is a part of. */
export interface Stage {
  readonly host: CallHost;
  readonly test: Mocha.Test | undefined;
  subject(): Subject;
  evidence(): Evidence;
}

const PURPOSES = {
  beforeAll: 'a before hook',
  beforeEach: 'a beforeEach hook',
  beforeScenario: 'a beforeScenario function',
  afterEach: 'an afterEach hook',
  afterAll: 'an after hook',
  cleanup: 'a cleanup',
  'failure handler': 'a failure handler',
};

/** One call of a hook or test: the frame that its steps, its `world` and its cleanups belong to. */
export class Call extends RootFrame implements ObservedCall {
  /** The step that the hook or test is, or the one that its scenario has got to. */
  step: Frame | undefined = undefined;
  /** When the timeout began to count. */
  startedAt = 0;
  /** Failures that were found beside the code's own way, while it ran. */
  private strayErrors: Error[] | undefined = undefined;
  private ownEvidence: Evidence | undefined = undefined;
  /** The user's function, or the body that we gave the hook or test, as the plug-ins have left it. */
  private fn: Runnable['fn'] = undefined;
  /** Whether Mocha is waiting for a promise or for `done`. */
  private isAwaited = false;
  /** Whether it was ended from outside, so that its code's own end must not reach Mocha. */
  private isStopped = false;
  private onLateEnd: ((error: unknown) => void) | undefined = undefined;

  constructor(
    readonly stage: Stage,
    readonly purpose: Purpose,
    readonly runnable: Runnable,
    scope: Scope,
  ) {
    super(scope);
    this.observer = stage.host.stepObserver;
  }

  get test(): Mocha.Test | undefined {
    return this.stage.test;
  }

  /** How a message names it. Mocha's own title for a hook has quotes in it already. */
  get name(): string {
    if (this.purpose === 'test') return `"${this.runnable.title}"`;
    return this.step?.use ? `"${lineOf(this.step.use)}"` : PURPOSES[this.purpose];
  }

  get evidence(): Evidence {
    this.ownEvidence ??= this.stage.evidence();
    return this.ownEvidence;
  }

  override subject(): Subject {
    return this.stage.subject();
  }

  override attach(attachment: Attachment, frame: Frame): void {
    this.evidence.add(attachment);
    this.stage.host.attached(attachment, frame);
  }

  override referTo(earlier: RootFrame): void {
    if (!(earlier instanceof Call)) return;
    const { title } = earlier.subject();
    this.hint = `This is a oncePerRun step. It failed in "${title}", and was not run again.`;
    this.evidence.borrow(earlier.evidence);
  }

  override timeLeft(): number {
    const limit = this.runnable.timeout();
    return limit === 0 ? Infinity : this.startedAt + limit - now();
  }

  override allowTime(milliseconds: number): void {
    if (this.timeLeft() < milliseconds) {
      this.runnable.timeout(Math.ceil(now() - this.startedAt + milliseconds));
    }
  }

  /** While the call runs, the error fails it when it ends. Afterwards it is a failure of its own. */
  override reportLate(error: Error): void {
    if (!this.running) return this.stage.host.reportBeside(`late failure of ${this.name}`, error);
    this.strayErrors ??= [];
    this.strayErrors.push(error);
  }

  /** Lets Mocha run the hook's or test's own function. */
  runFunction(done: Done, conclude?: Conclude): void {
    this.start(this.runnable.fn, done, conclude);
  }

  /** Lets Mocha run `body` as the hook or test, under its timeout. */
  runBody(body: () => unknown, done: Done, conclude?: Conclude): void {
    this.runsOnlySteps = true;
    this.start(body, done, conclude);
  }

  /** For a body. */
  runStep(use: StepUse, match: Match): unknown {
    this.step = new Frame(this.scope, this, use);
    return runStep(this, use, match, this.step);
  }

  /** Ends the call now, with a failure that comes from outside. Its code may go on. */
  stop(error: Error): void {
    this.isStopped = true;
    endWith(this.runnable, error);
  }

  private start(fn: Call['fn'], done: Done, conclude: Conclude | undefined): void {
    const { runnable } = this;
    const declared = runnable.fn;
    const isBody = fn !== declared;
    this.startedAt = now();
    setAmbientFrame(this);
    this.stage.host.started(this);
    const putDeclaredBack = (): void => {
      // What a plug-in has made of the user's own function stays, as in any interface.
      runnable.fn = isBody ? declared : this.fn;
    };
    // Mocha calls it at once, and it puts the declared one back before the user's code could look.
    const standIn = (finished?: Mocha.Done): unknown => {
      putDeclaredBack();
      return finished ? this.callWithDone(finished) : this.callPlainly(isBody && this.fn === fn);
    };
    // A plug-in that wraps `Runnable#run` must see the real function, and may put another in its place.
    const onBegin = (): void => {
      this.fn = runnable.fn;
      if (typeof this.fn === 'function') runnable.fn = standIn;
    };
    const ended = (thrown: unknown): void => {
      // It was stopped while a plug-in kept it waiting.
      if (!this.running) return;
      if (isBody) putDeclaredBack();
      letGo(runnable);
      this.end(thrown, done, conclude);
    };
    runnable.fn = fn;
    runPlainly(runnable, ended, onBegin);
  }

  /** A body gives a native promise or a step's plain result, and that may have a `then` which is not to be called. */
  private callPlainly(isPlainBody: boolean): unknown {
    const result = (this.fn as () => unknown).call(this.runnable.ctx);
    if (!(isPlainBody ? isPromise(result) : isThenable(result))) return undefined;
    return {
      then: (passed: () => void, failed: Mocha.Done) =>
        this.follow(result as Promise<unknown>, passed, failed),
    };
  }

  private callWithDone(finished: Mocha.Done): unknown {
    this.isAwaited = true;
    const done = (error: unknown): void => {
      this.isAwaited = false;
      if (this.isStopped) this.onLateEnd?.(error);
      else finished(error);
    };
    return (this.fn as (done: Mocha.Done) => unknown).call(this.runnable.ctx, done);
  }

  /** Passes a promise's end on to Mocha, unless the call is over by then: nothing is reported twice. */
  private follow(result: PromiseLike<unknown>, passed: () => void, failed: Mocha.Done): void {
    const settle = (tellMocha: Mocha.Done, error?: unknown): void => {
      this.isAwaited = false;
      if (this.running) tellMocha(error);
      else this.onLateEnd?.(error);
    };
    this.isAwaited = true;
    if (this.runsOnlySteps) this.runnable.skip = skipSteps;
    result.then(
      () => settle(passed),
      (error) => settle(failed, error),
    );
  }

  /** Thrown from a timer or a callback, a skip never reaches its step, which would then wait for its timeout. */
  endIfSkipIsLost(): void {
    const skipping = currentFrame();
    setImmediate(() => {
      if (this.running && skipping?.running) endWith(this.runnable);
    });
  }

  /** Mocha would swallow a throw from here and wait for ever, so whatever goes wrong, `done` gets an error. */
  private end(thrown: unknown, done: Done, conclude: Conclude | undefined): void {
    let error: Error | undefined;
    try {
      error = failureOf(this, thrown, this.stage.host.fullTrace);
      error = this.withStrayErrors(error);
      if (conclude) error = conclude(error);
    } catch (problem) {
      this.runnable.pending = false;
      error = (thrown ?? problem) as Error;
    }
    this.running = false;
    this.skipped = this.runnable.pending;
    if (this.open) abandonOpen(this);
    const failure = error && reportable(error);
    outside(() => this.leave(failure, isTimeout(thrown), done), undefined);
  }

  private withStrayErrors(own: Error | undefined): Error | undefined {
    if (!this.strayErrors) return own;
    const [first, ...others] = own ? [own, ...this.strayErrors] : this.strayErrors;
    // One that is reported here cannot be taken for a known failure, or be lost to a retry.
    for (const error of others) this.stage.host.reportBeside(`further failure of ${this.name}`, error);
    this.runnable.pending = false;
    return first;
  }

  private leave(error: Error | undefined, hasTimedOut: boolean, done: Done): void {
    const { host } = this.stage;
    if (!error || !(hasTimedOut || this.isStopped)) return host.ended(this, error, done);
    this.isStopped = true;
    const code = new NativePromise((resolve, reject) => {
      this.onLateEnd = (late) => (late ? reject(asError(late)) : resolve(undefined));
    });
    code.catch(() => {});
    this.abort(error);
    if (!this.isAwaited || !this.isSignalRead) return host.ended(this, error, done);
    const goOn = (): void => host.ended(this, reportable(error), done);
    void awaitAborted(code, error).then(goOn, goOn);
  }
}

/** One function for all, since each hook would keep its own for good. */
const skipSteps = beforeSkip(() => {
  const call = ambientFrame();
  if (call instanceof Call) call.endIfSkipIsLost();
});

/** The function of every hook and test that we declare. A call puts its body in that place. */
export function runDeclaredStep(): never {
  throw codedError('NO_INTERFACE', "A step was run by something other than Mocha's own runner.");
}
