import { NativeAbortController, now } from '../platform';
import type { Definition, StepFunction } from '../registry/store';
import type { StepUse, TagsOf } from '../use';
import { Clock } from './clock';
import { pin, type Scope } from './scope';
import type { Attachment, Subject } from './subject';

/** One call in progress: a step, or the test, hook or script that steps are run from. */
export class Frame {
  definition: Definition | undefined = undefined;
  /** The step's data, once `lazy` has computed it. */
  data: unknown = undefined;
  /** The target of `across` that this frame runs for. */
  target: { value: unknown } | undefined = undefined;
  /** How often `eventually` has tried the step. */
  tries = 0;
  /** The timeout that it ran under, where each step has its own. */
  timeLimit: number | undefined = undefined;
  running = true;
  /**
   * Set once its caller has stopped waiting, as after a timeout. Its code goes on seeing the world that it started
   * with.
   */
  abandoned: boolean;
  awaitsDone = false;
  /** It was started by `step()`, and nobody has waited for that promise yet. */
  isUnawaited = false;
  /** What it failed with, once it has. */
  error: Error | undefined = undefined;
  /** The calls made from here that have not ended, or whose failure has not been passed on yet. */
  open: Set<Frame> | undefined = undefined;
  /** The call of its definition. Until that begins, it is the call of the parent's definition. */
  invocation: Invocation | undefined;
  /** For a try of `eventually`, or a fixture. */
  ownSignal: { read(): AbortSignal } | undefined = undefined;
  /** How many steps deep it is. */
  readonly depth: number;
  readonly root: RootFrame;

  /** Only a `RootFrame` has no parent. */
  constructor(
    readonly scope: Scope,
    readonly parent: Frame | undefined,
    readonly use?: StepUse,
  ) {
    const isNewStep = use !== undefined && use !== parent?.use;
    this.abandoned = parent?.abandoned ?? false;
    this.invocation = parent?.invocation;
    this.depth = (parent?.depth ?? 0) + (isNewStep ? 1 : 0);
    this.root = parent?.root ?? (this as Frame as RootFrame);
  }
}

/** Hears of each step, and of each target of `across`. A step that failed has its `error` set. */
export interface StepObserver {
  stepStarted(frame: Frame): void;
  stepEnded(frame: Frame): void;
}

const NO_SUBJECT: Subject = { title: '', tags: [], file: undefined, attempt: 1 };

/**
 * The outermost frame: what steps are run from. It is all that the engine knows of its host. As it stands it has no
 * timeout; a script and Mocha's hooks and tests each extend it.
 */
export class RootFrame extends Frame {
  /** Whether it runs only steps. False for a test or a plain hook, which have code of their own. */
  runsOnlySteps = false;
  /** Whether it ended by `this.skip()`. */
  skipped = false;
  /** What to add to a failure that comes from outside it, such as a timeout. */
  hint: string | undefined = undefined;
  observer: StepObserver | undefined = undefined;
  /** A place for the record of its steps. A WeakMap with so many short-lived keys would slow the garbage collector. */
  log: object | undefined = undefined;
  /** Made when it is first needed. Until then, the plain time counts. */
  protected clock: Clock | undefined = undefined;
  private controller: AbortController | undefined = undefined;
  private abortReason: Error | undefined = undefined;

  /** @param owner the root whose cleanup or failure handler this one runs */
  constructor(
    scope: Scope,
    readonly owner?: RootFrame,
  ) {
    super(scope, undefined);
  }

  subject(): Subject {
    return this.owner?.subject() ?? NO_SUBJECT;
  }

  get tagsOf(): TagsOf {
    return () => this.subject().tags;
  }

  attach(attachment: Attachment, frame: Frame): void {
    this.owner?.attach(attachment, frame);
  }

  /** The time that counts towards its timeouts. */
  now(): number {
    return this.clock ? this.clock.now() : now();
  }

  /** Until the function that it returns is called, no time counts. `timeout` is that of what it waits for. */
  stopClock(timeout: number): () => void {
    this.clock ??= new Clock();
    return this.clock.stop(timeout);
  }

  /** For a hook that runs for a test, and for that test: the test's own scope. */
  get scopeOfTest(): Scope | undefined {
    return undefined;
  }

  /** The milliseconds until the running step times out. */
  timeLeft(): number {
    return Infinity;
  }

  /** Moves the running step's timeout, if need be, so that it has this many milliseconds left. */
  allowTime?(milliseconds: number): void;

  /**
   * Called when a fixture or a `oncePerRun` step repeats an earlier failure, so that the attachments of that failure can
   * be shown here too.
   *
   * @param what such as `a oncePerRun step`
   */
  referTo?(earlier: RootFrame, what: string): void;

  /** A failed fixture is no failure of the code under test. */
  noteFailedFixture?(): void;

  /** Takes an error that comes after the call it belongs to has ended. */
  reportLate(error: Error): void {
    throw error;
  }

  get signal(): AbortSignal {
    this.controller ??= new NativeAbortController();
    if (this.abortReason) this.controller.abort(this.abortReason);
    return this.controller.signal;
  }

  /** Whether any code has read the signal, and so may react to it. */
  get isSignalRead(): boolean {
    return this.controller !== undefined;
  }

  abort(reason: Error): void {
    this.abortReason ??= reason;
    this.controller?.abort(reason);
  }
}

/** A frame for a part of a step: one target of `across`, one try of `eventually`, the run of `oncePerRun`. */
export function partOf(frame: Frame, scope = frame.scope): Frame {
  const part = new Frame(scope, frame, frame.use);
  part.definition = frame.definition;
  part.data = frame.data;
  return part;
}

export function keepOpen(parent: Frame, child: Frame): void {
  parent.open ??= new Set();
  parent.open.add(child);
}

/** Stops waiting for the calls that are still running under a frame. */
export function abandonOpen(frame: Frame): void {
  for (const child of frame.open ?? []) {
    child.abandoned = true;
    if (child.running) pin(child.scope);
    abandonOpen(child);
  }
}

/** The step that a frame is waiting for, through all that lie between. */
export function innermostRunning(frame: Frame): Frame | undefined {
  for (const child of frame.open ?? []) {
    if (child.running) return innermostRunning(child) ?? child;
  }
  return undefined;
}

/** One call of a definition. It keeps what is needed to judge the result, and to explain a `false`. */
export class Invocation {
  /** The value that each key of `world` had when it was last read, here or in a step that this one called. */
  reads: Map<string, unknown> | undefined = undefined;
  /** The value that the definition last assigned to `world`, unless it has read `world` since. */
  lastWrite: { value: unknown } | undefined = undefined;

  /** @param args its captures, and then its data */
  constructor(
    readonly fn: StepFunction,
    readonly args: readonly unknown[],
    private readonly caller: Invocation | undefined,
  ) {}

  noteRead(key: string, value: unknown): void {
    this.lastWrite = undefined;
    this.reads ??= new Map();
    this.reads.set(key, value);
    this.caller?.noteRead(key, value);
  }
}
