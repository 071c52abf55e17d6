import { AsyncLocalStorage } from 'node:async_hooks';
import type { Definition } from '../registry/store';
import { shared } from '../shared';
import type { StepUse } from '../use';
import { pin, type Scope } from './scope';

/** One call in progress: a step, or the test, hook or script that steps are run from. */
export class Frame {
  definition: Definition | undefined = undefined;
  /** The target of `across` that this frame runs for. */
  target: { value: unknown } | undefined = undefined;
  running = true;
  /** Its caller has stopped waiting for it, as after a time-out. It keeps its own world for good. */
  abandoned: boolean;
  awaitsDone = false;
  /** On a root frame: what to add to a failure that comes from outside it, such as a time-out. */
  hint: string | undefined = undefined;
  /** What it failed with, once it has. */
  error: Error | undefined = undefined;
  /** The calls made from here that have not ended, or whose failure nobody has looked at. */
  open: Set<Frame> | undefined = undefined;
  /** How many steps deep it is. */
  readonly depth: number;
  readonly root: Frame;

  constructor(
    readonly scope: Scope,
    readonly parent?: Frame,
    readonly use?: StepUse,
  ) {
    this.abandoned = parent?.abandoned ?? false;
    this.depth = (parent?.depth ?? 0) + (use && use !== parent?.use ? 1 : 0);
    this.root = parent?.root ?? this;
  }

  /** Takes an error that comes after the call it belongs to has ended. A host overrides this on its root frames. */
  reportLate(error: Error): void {
    throw error;
  }
}

const context = shared('context', () => ({
  storage: new AsyncLocalStorage<Frame | undefined>(),
  /** How many things need the storage. It slows every `await` in the process, so it is off when none does. */
  holds: 0,
  /** The test or hook that is running. Its code is not followed through `await`, for the same reason. */
  ambient: undefined as Frame | undefined,
}));

/** The frame of the code that is running now. A callback that outlives its step belongs to the step's caller. */
export function currentFrame(): Frame | undefined {
  const stored = context.storage.getStore();
  for (let frame = stored; frame; frame = frame.parent) {
    if (frame.running || frame.abandoned) return frame;
  }
  return context.ambient;
}

export function ambientFrame(): Frame | undefined {
  return context.ambient;
}

export function setAmbientFrame(frame: Frame | undefined): void {
  context.ambient = frame;
}

export function holdStorage(): void {
  context.holds++;
}

export function releaseStorage(): void {
  if (--context.holds === 0) context.storage.disable();
}

/** Calls `body` so that it, and all that it starts, sees `frame`. The caller holds the storage. */
export function inside<T>(frame: Frame, body: (frame: Frame) => T): T {
  return context.storage.run(frame, body, frame);
}

/** Calls `body` outside any step. Without this, what follows a time-out would inherit that step's world. */
export function outside<A>(body: (argument: A) => void, argument: A): void {
  if (context.storage.getStore()) context.storage.run(undefined, body, argument);
  else body(argument);
}

/** Stops waiting for the calls that are still running under a frame. */
export function abandonOpen(frame: Frame): void {
  for (const child of frame.open ?? []) {
    child.abandoned = true;
    if (child.running) pin(child.scope);
    abandonOpen(child);
  }
}
