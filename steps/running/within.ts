import { codedError, isError } from '../errors';
import { shared } from '../shared';
import { show } from '../show';
import { showSite } from '../site';
import { abandonOpen, holdStorage, inside, releaseStorage, type Frame } from './frame';

/** The innermost frame that each error came out of. Errors pass through steps as they were thrown. */
const origins = shared('origins', () => new WeakMap<object, Frame>());

export function originOf(error: unknown): Frame | undefined {
  return origins.get(error as object);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Calls `next` with a value: at once if it is no promise, so that what is synchronous stays so. */
export function andThen<T>(value: T | PromiseLike<T>, next: (value: T) => unknown): unknown {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Runs `body` as the whole life of a frame. Returns a promise only if `body` does. */
export function within(frame: Frame, body: (frame: Frame) => unknown): unknown {
  holdStorage();
  let result: unknown;
  let waits: boolean;
  try {
    result = inside(frame, body);
    waits = isThenable(result);
  } catch (error) {
    throw fail(frame, error);
  }
  if (!waits) return finish(frame, result);
  if (frame.parent) (frame.parent.open ??= new Set()).add(frame);
  return Promise.resolve(result).then(
    (value) => finish(frame, value),
    (error) => {
      throw fail(frame, error);
    },
  );
}

function finish(frame: Frame, value: unknown): unknown {
  const error = missingAwait(frame);
  if (error) throw fail(frame, error);
  if (value === false && frame.use?.asserts) {
    throw fail(frame, codedError('RETURNED_FALSE', `The step "${frame.use.text}" returned false.`));
  }
  end(frame);
  return value;
}

function fail(frame: Frame, thrown: unknown): Error {
  const error = toError(thrown, frame.use ? `The step "${frame.use.text}"` : 'The function');
  let origin = origins.get(error);
  while (origin && origin !== frame) origin = origin.parent;
  if (!origin) origins.set(error, frame);
  frame.error = error;
  abandonOpen(frame);
  end(frame);
  return error;
}

function end(frame: Frame): void {
  frame.running = false;
  frame.parent?.open?.delete(frame);
  releaseStorage();
}

/** Mocha takes a falsy error for a pass, and any other value that is no error has no stack to show. */
export function toError(thrown: unknown, subject: string): Error {
  if (isError(thrown)) return thrown;
  const message = `${subject} failed with ${show(thrown, 500)}, which is no Error. Throw an Error, to get a stack.`;
  return codedError('NON_ERROR_THROWN', message);
}

/** The error for a caller that ends now, if it has not waited for a step that it started. */
export function missingAwait(caller: Frame): Error | undefined {
  if (!caller.open?.size) return undefined;
  const { use, error: cause } = [...caller.open][0]!;
  const call = `step("${use!.text}") at ${showSite(use!.site)}`;
  const message = `${call} ${cause ? 'had failed unseen' : 'was still running'} when its caller ended. Put await before it.`;
  return Object.assign(codedError('MISSING_AWAIT', message), cause && { cause });
}
