// How `world`, `cleanup` and `step` find the frame of the code that calls them.
import { codedError } from '../errors';
import { createStorage, isBrowser, storeOfStrayError } from '../platform';
import { shared } from '../shared';
import type { Frame } from './frame';

const context = shared('context', () => ({
  storage: createStorage<Frame>(),
  /** How many things need the storage. It slows every `await` in the process, so it is off when none does. */
  holds: 0,
  /** The test or hook that is running. Its code is not followed through `await`, for the same reason. */
  ambient: undefined as Frame | undefined,
}));

/** The frame of the code that is running now. A callback that outlives its step belongs to the step's caller. */
export function currentFrame(): Frame | undefined {
  return findFrame(true);
}

/** The current frame, for something that only makes sense while a step, hook or test runs. */
export function frameFor(action: string, advice: string): Frame {
  return findFrame(true) ?? refuse(action, advice);
}

/** The caller of `step()`. A test may start several steps at once, so none of those is taken for it. */
export function callerFor(action: string, advice: string): Frame {
  return findFrame(false) ?? refuse(action, advice);
}

function findFrame(entersSteps: boolean): Frame | undefined {
  const stored = context.storage.getStore();
  let frame = stored;
  while (frame && !frame.running && !frame.abandoned) frame = frame.parent;
  if (frame && frame === stored) return frame;
  frame ??= context.ambient;
  return frame?.open?.size ? awaitedWorld(frame, entersSteps) : frame;
}

/**
 * A callback from a pool or socket that was opened earlier has lost its step. That matters where the step has a
 * world of its own, as under `oncePerRun`, so such a step is looked for among those that the frame waits for.
 */
function awaitedWorld(outer: Frame, entersSteps: boolean): Frame {
  let inner = outer;
  for (;;) {
    const running = [...(inner.open ?? [])].filter((child) => child.running && !child.abandoned);
    const [only] = running;
    if (!only || running.length > 1) break;
    inner = only;
  }
  if (inner.scope === outer.scope) return outer;
  // The code of a test or a plain hook is not followed either, and can be told from a callback only by `done`.
  return outer.root.runsOnlySteps || (entersSteps && inner.awaitsDone) ? inner : outer;
}

function refuse(action: string, advice: string): never {
  const setup = isBrowser
    ? "The page must call mocha.setup('fredastaire')"
    : 'Mocha must run with --ui fredastaire';
  throw codedError('NO_WORLD', `${action} while no step, hook or test was running. ${advice} (${setup}.)`);
}

/** In a listener of the process: the step that made the promise or the timer that failed, even if it has ended. */
export function frameOfStrayError(): Frame | undefined {
  holdStorage();
  try {
    return storeOfStrayError(context.storage);
  } finally {
    releaseStorage();
  }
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
  context.holds--;
  if (context.holds === 0) context.storage.disable();
}

/** Calls `body` so that it, and all that it starts, sees `frame`. The caller holds the storage. */
export function inside<T>(frame: Frame, body: (frame: Frame) => T): T {
  return context.storage.run(frame, body, frame);
}

/** Calls `body` outside any step. Without this, what follows a timeout would inherit that step's world. */
export function outside<A>(body: (argument: A) => void, argument: A): void {
  if (context.storage.getStore()) context.storage.run(undefined, body, argument);
  else body(argument);
}
