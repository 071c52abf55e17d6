import { codedError, kindOf } from '../errors';
import { isSkip, toError } from '../failures/thrown';
import { NativePromise } from '../platform';
import { shared } from '../shared';
import { showSite } from '../site';
import { nameOfUse } from '../use';
import { holdStorage, inside, releaseStorage } from './context';
import { abandonOpen, keepOpen, type Frame } from './frame';
import { judgeResult } from './result';

/** The innermost frame that each error came out of. Errors pass through steps as they were thrown. */
const origins = shared('origins', () => new WeakMap<object, Frame>());

export function originOf(error: unknown): Frame | undefined {
  return origins.get(error as object);
}

/**
 * Notes that an error has come out of a frame. If it first came out of a step that this frame called, that step stays
 * its origin.
 */
export function noteOrigin(error: Error, frame: Frame): void {
  let origin = origins.get(error);
  while (origin && origin !== frame) origin = origin.parent;
  if (!origin) origins.set(error, frame);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Calls `next` with a value: at once if it is no promise, so that what is synchronous stays so. */
export function andThen<T>(value: T | PromiseLike<T>, next: (value: T) => unknown): unknown {
  return isThenable(value) ? NativePromise.resolve(value).then(next) : next(value);
}

/**
 * Starts a frame, runs `body` in it, and ends it. The result is a native promise if `body` returns a thenable, and
 * otherwise no promise.
 */
export function within(frame: Frame, body: (frame: Frame) => unknown): unknown {
  holdStorage();
  if (isObserved(frame)) frame.root.observer?.stepStarted(frame);
  let result: unknown;
  let promise: Promise<unknown> | undefined;
  try {
    result = inside(frame, body);
    if (isThenable(result)) promise = NativePromise.resolve(result);
  } catch (error) {
    throw fail(frame, error);
  }
  if (!promise) return finish(frame, result);
  if (frame.parent) keepOpen(frame.parent, frame);
  return promise.then(
    (value) => finish(frame, value),
    (error) => {
      throw fail(frame, error);
    },
  );
}

function finish(frame: Frame, value: unknown): unknown {
  let result: unknown;
  try {
    const error = missingAwait(frame);
    if (error) throw error;
    result = judgeResult(frame, value);
  } catch (error) {
    throw fail(frame, error);
  }
  end(frame);
  return result;
}

function fail(frame: Frame, thrown: unknown): Error {
  const error = toError(thrown, nameOfUse(frame.use));
  const isNew = originOf(error)?.root !== frame.root;
  noteOrigin(error, frame);
  frame.error = error;
  abandonOpen(frame);
  end(frame);
  // After `this.skip()`, nobody waits for the steps that were running beside it. Their failures must still be reported.
  const isOwn = isNew && !isSkip(error) && kindOf(error) !== 'CUT_SHORT' && kindOf(error) !== 'ACROSS_FAILED';
  if (isOwn && frame.abandoned && frame.root.skipped) frame.root.reportLate(error);
  return error;
}

function end(frame: Frame): void {
  frame.running = false;
  // A frame may be kept until the run ends, and the values that it read must not be.
  frame.invocation = undefined;
  frame.parent?.open?.delete(frame);
  releaseStorage();
  if (isObserved(frame)) frame.root.observer?.stepEnded(frame);
}

function isObserved({ root, use, parent, target }: Frame): boolean {
  return root.observer !== undefined && use !== undefined && (use !== parent?.use || target !== undefined);
}

/** The error for a caller that ends now, if it has not waited for a step that it started. */
export function missingAwait(caller: Frame): Error | undefined {
  if (!caller.open?.size) return undefined;
  const [first] = caller.open;
  const use = first?.use;
  const call = use
    ? `${use.isFixture ? `The fixture ${use.text}` : `step("${use.text}")`} at ${showSite(use.site)}`
    : 'A call';
  const cause = first?.error;
  const message = `${call} ${cause ? 'had failed unseen' : 'was still running'} when its caller ended. Put await before it.`;
  return Object.assign(codedError('MISSING_AWAIT', message), cause && { cause });
}

/** A failure under a frame that has not been passed on yet: of a `step()`, or of a target of `across`. */
export function pendingFailure(frame: Frame): Error | undefined {
  for (const child of frame.open ?? []) {
    const error = child.error && !isSkip(child.error) ? child.error : pendingFailure(child);
    if (error) return error;
  }
  return undefined;
}
