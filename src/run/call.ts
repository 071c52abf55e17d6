// One call of a hook or test. Mocha calls the function and keeps the time. A call gives that function its world, and
// turns the way it ends into the failure that is reported.
import { codedError, fieldOf, isTimeout } from '../../steps/errors';
import { isPromise, NativePromise, setImmediate } from '../../steps/platform';
import {
  ambientFrame,
  currentFrame,
  holdStorage,
  outside,
  releaseStorage,
  setAmbientFrame,
} from '../../steps/running/context';
import { abandonOpen, Frame, RootFrame, type StepObserver } from '../../steps/running/frame';
import { runStep } from '../../steps/running/run-step';
import type { Scope } from '../../steps/running/scope';
import type { Attachment, Subject } from '../../steps/running/subject';
import { awaitAborted } from '../../steps/running/waiting';
import { shared } from '../../steps/shared';
import { lineOf, type Match, type StepUse } from '../../steps/use';
import {
  beforeSkip,
  declaredTest,
  release,
  takeOverTimer,
  type Callback,
  type Runnable,
} from '../mocha/runnable';
import type { Evidence } from './evidence';
import { asError, failureOf, reportable } from './failure';
import { wait, type Routine } from './routine';

/** What a hook or test is there for. */
export type Purpose = keyof typeof HOOK_NAMES | 'test';

const HOOK_NAMES = {
  beforeAll: 'a before hook',
  beforeEach: 'a beforeEach hook',
  beforeScenario: 'a beforeScenario function',
  afterEach: 'an afterEach hook',
  afterAll: 'an after hook',
  cleanup: 'a cleanup',
  'failure handler': 'a failure handler',
};

/** What a call needs of the runner. */
export interface CallHost {
  readonly fullTrace: boolean;
  readonly stepObserver: StepObserver | undefined;
  /** Has Mocha call the function of a hook or test. */
  launch(runnable: Runnable, done: Callback): void;
  callStarted(call: Call): void;
  callEnded(call: Call, error: Error | undefined): void;
  runFailureHandlers(call: Call, error: Error): Routine;
  attached(attachment: Attachment, frame: Frame): void;
  reportBeside(what: string, error: Error): void;
}

/** The suite, or the attempt at a test, that a call is a part of. */
export interface CallOwner {
  readonly runner: CallHost;
  readonly test: Mocha.Test | undefined;
  /** For an attempt, the scope of the test itself. */
  readonly scope?: Scope;
  /** For an attempt. */
  hasFixtureFailed?: boolean;
  subject(): Subject;
  evidence(): Evidence;
}

/** May change a call's failure, or drop it, before the failure handlers see it. */
export type Conclude = (error: Error | undefined) => Error | undefined;

/** It is also the frame that the call's steps, its `world` and its cleanups belong to. */
export class Call extends RootFrame {
  /** The step that the hook or test is, or the one that its scenario has got to. */
  step: Frame | undefined = undefined;
  /** When the timeout began to count. */
  startedAt = 0;
  /** Failures that came while it ran, and not from its own code, such as unhandled rejections. */
  private strayErrors: Error[] | undefined = undefined;
  private ownEvidence: Evidence | undefined = undefined;
  private isStopped = false;
  private giveBackTimer: (() => void) | undefined = undefined;

  constructor(
    readonly partOf: CallOwner,
    readonly purpose: Purpose,
    readonly runnable: Runnable,
    scope: Scope,
  ) {
    super(scope);
    this.observer = partOf.runner.stepObserver;
  }

  /**
   * Runs the hook or test, and returns its failure.
   *
   * @param body for a hook or test that we have declared, what its function is to do
   */
  *run(body?: () => unknown, conclude?: Conclude): Routine<Error | undefined> {
    const { runner } = this.partOf;
    this.runsOnlySteps = body !== undefined;
    const takeBack = body && lendBody(this.runnable, () => this.followSkips(body()));
    this.startedAt = this.now();
    setAmbientFrame(this);
    runner.callStarted(this);

    const thrown = yield (resume) => this.start(resume);

    takeBack?.();
    this.clock?.clearAlarm();
    this.giveBackTimer?.();
    let error = this.end(thrown, conclude);
    if (this.isStopped || isTimeout(thrown)) error = yield* this.abortCode(error);
    runner.callEnded(this, error);
    if (error) yield* runner.runFailureHandlers(this, error);
    return error;
  }

  /** For a body. */
  runStep(use: StepUse, match: Match): unknown {
    this.step = new Frame(this.scope, this, use);
    return runStep(this, use, match, this.step);
  }

  /** Ends the call now, as Mocha does on a timeout. Its code may go on. */
  stop(error?: Error): void {
    this.isStopped = true;
    this.runnable.callback?.(error);
  }

  get test(): Mocha.Test | undefined {
    return this.partOf.test;
  }

  /** How a message names it. */
  get name(): string {
    if (this.purpose === 'test') return `"${this.runnable.title}"`;
    return this.step?.use ? `"${lineOf(this.step.use)}"` : HOOK_NAMES[this.purpose];
  }

  get evidence(): Evidence {
    this.ownEvidence ??= this.partOf.evidence();
    return this.ownEvidence;
  }

  /** For how many milliseconds its code may block from now on, before that must be an endless loop. */
  get timeToBlock(): number {
    return this.timeLeft() + (this.clock?.longestWait ?? 0);
  }

  override get scopeOfTest(): Scope | undefined {
    return this.partOf.test && this.partOf.scope;
  }

  /** Mocha's timer cannot stand still, so from the first stop on, the call keeps the time. */
  override stopClock(timeout: number): () => void {
    const isFirst = !this.clock;
    const start = super.stopClock(timeout);
    if (isFirst && this.running) {
      const restart = (timeOut: () => void): void =>
        this.clock?.setAlarm(this.now() + this.timeLeft(), timeOut);
      this.giveBackTimer = takeOverTimer(this.runnable, restart, () => this.timeLeft() < 0);
    }
    return start;
  }

  override noteFailedFixture(): void {
    this.partOf.hasFixtureFailed = true;
  }

  override subject(): Subject {
    return this.partOf.subject();
  }

  override attach(attachment: Attachment, frame: Frame): void {
    this.evidence.add(attachment);
    this.partOf.runner.attached(attachment, frame);
  }

  override referTo(earlier: RootFrame, what: string): void {
    if (!(earlier instanceof Call)) return;
    const { title } = earlier.subject();
    this.hint = `This is ${what}. It failed in "${title}", and was not run again.`;
    this.evidence.borrow(earlier.evidence);
  }

  override timeLeft(): number {
    const limit = this.runnable.timeout();
    return limit === 0 ? Infinity : this.startedAt + limit - this.now();
  }

  override allowTime(milliseconds: number): void {
    if (this.timeLeft() < milliseconds) {
      this.runnable.timeout(Math.ceil(this.now() - this.startedAt + milliseconds));
    }
  }

  /** While the call runs, the error fails it when it ends. Afterwards it is a failure of its own. */
  override reportLate(error: Error): void {
    if (!this.running) return this.partOf.runner.reportBeside(`late failure of ${this.name}`, error);
    this.strayErrors ??= [];
    this.strayErrors.push(error);
  }

  private start(resume: Callback): void {
    const { runnable, runsOnlySteps } = this;
    const ended: Callback = (thrown) => {
      if (!this.running) return;
      release(runnable);
      outside(resume, thrown);
    };
    // Mocha's `run` sets its own callback. A plug-in may wait before it calls `run`, and `stop` must work then too.
    runnable.callback = ended;
    // Mocha would ignore the end of a hook that has once timed out. An isolated suite runs such a hook again.
    runnable.timedOut = false;
    // The next step of the suite runs from inside `ended`, so a row of steps turns the storage on only once.
    if (runsOnlySteps) holdStorage();
    try {
      this.partOf.runner.launch(runnable, ended);
    } finally {
      if (runsOnlySteps) releaseStorage();
    }
  }

  /** Returns only a promise to Mocha. A step's plain result may have a `then` that is not meant to be called. */
  private followSkips(result: unknown): unknown {
    if (!isPromise(result)) return undefined;
    this.runnable.skip = skipFromAnywhere;
    return result;
  }

  private end(thrown: unknown, conclude: Conclude | undefined): Error | undefined {
    let error: Error | undefined;
    try {
      error = this.withStrayErrors(failureOf(this, thrown, this.partOf.runner.fullTrace));
      if (conclude) error = conclude(error);
    } catch (problem) {
      // What was thrown cannot be read. It is a failure all the same.
      this.runnable.pending = false;
      error = (thrown ?? problem) as Error;
    }
    this.running = false;
    this.skipped = this.runnable.pending;
    if (this.open) abandonOpen(this);
    return error && reportable(error);
  }

  private withStrayErrors(own: Error | undefined): Error | undefined {
    if (!this.strayErrors) return own;
    const [first, ...others] = own ? [own, ...this.strayErrors] : this.strayErrors;
    // The others are reported apart, so that neither a retry nor a known failure can hide them.
    for (const error of others) this.partOf.runner.reportBeside(`further failure of ${this.name}`, error);
    this.runnable.pending = false;
    return first;
  }

  /** Aborts `current.signal`. Code that has read the signal gets a moment to end, and to say what it was waiting for. */
  private *abortCode(error: Error | undefined): Routine<Error | undefined> {
    const { runnable } = this;
    const lateEnd = expectLateEnd(runnable);
    if (!error) return undefined;
    // Mocha sets `timedOut` once its callback has returned, and only if the code is still running.
    if (this.isSignalRead) yield (resume) => void NativePromise.resolve().then(resume);
    const { timedOut } = runnable;
    const isWorthWaiting = this.isSignalRead && (timedOut || this.isStopped);
    if (isWorthWaiting) runnable.timedOut = false;
    this.abort(error);
    if (!isWorthWaiting) return error;
    yield* wait((done) => void awaitAborted(lateEnd, error).then(done, done));
    runnable.timedOut = timedOut;
    return reportable(error);
  }
}

const lateEnds = new WeakMap<Runnable, Callback>();

/**
 * When code ends after its call has been stopped, Mocha emits the error "done() called multiple times". That is no
 * further failure. The promise settles as the code has.
 */
function expectLateEnd(runnable: Runnable): Promise<void> {
  const lateEnd = new NativePromise<void>((resolve, reject) => {
    lateEnds.set(runnable, (thrown) => (thrown ? reject(asError(thrown)) : resolve()));
  });
  lateEnd.catch(ignore);
  runnable.removeAllListeners('error').on('error', onLateEnd);
  return lateEnd;
}

function onLateEnd(this: Runnable, error: Error): void {
  lateEnds.get(this)?.(fieldOf(error, 'value'));
}

/** Thrown from a timer or a callback, a skip never reaches its step, which would then wait for its timeout. */
const skipFromAnywhere = beforeSkip(() => {
  const [call, skipping] = [ambientFrame(), currentFrame()];
  setImmediate(() => call instanceof Call && call.running && skipping?.running && call.stop());
});

function ignore(): void {}

/** The body of each hook or test of ours that is running. There are several only if one runs inside another. */
const bodies = shared('bodies', (): { declared: Runnable; body: () => unknown }[] => []);

/** Returns a function that takes the body back. */
export function lendBody(runnable: Runnable, body: () => unknown): () => void {
  const entry = { declared: runnable.type === 'test' ? declaredTest(runnable) : runnable, body };
  bodies.push(entry);
  return () => void bodies.splice(bodies.lastIndexOf(entry), 1);
}

/** Declares a hook or test whose `fn` runs steps. Mocha calls that `fn`, so a plug-in can wrap it like any other. */
export function withSteps<Declared extends Runnable>(declare: (fn: () => unknown) => Declared): Declared {
  const declared: Declared = declare(function runSteps() {
    for (const entry of bodies) if (entry.declared === declared) return entry.body();
    throw codedError(
      'NO_INTERFACE',
      'A step was called while its hook or test was not running. Use mocha.run().',
    );
  });
  // Some reporters show this text as the test's source.
  if (declared.type === 'test') declared.body = '';
  return declared;
}

/** Whether `withSteps` has made the function of a hook or test that is being declared. */
export function runsSteps({ fn }: Runnable): boolean {
  return fn?.name === 'runSteps';
}
