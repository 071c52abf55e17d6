// Calls the function of a step or hook, as cucumber-js does.
import { format } from 'node:util';
import { codedError } from '../../../steps/errors';
import { toError } from '../../../steps/failures/thrown';
import { NativePromise } from '../../../steps/platform';
import type { StepFunction } from '../../../steps/registry/store';
import { isEventually } from '../../../steps/running/eventually';
import type { Frame } from '../../../steps/running/frame';
import { andThen, isThenable } from '../../../steps/running/within';
import type { Call } from '../../run/call';
import { support, type Code } from '../support';

/**
 * A callback always follows the arguments, and is waited for if the function declares a parameter for it. The
 * function's result comes back at once, or as a promise.
 */
export function callCode(frame: Frame, code: Code, args: unknown[]): unknown {
  try {
    const result = start(frame, code, args);
    return isThenable(result) ? NativePromise.resolve(result).catch(throwAsError) : result;
  } catch (thrown) {
    return throwAsError(thrown);
  }
}

/** Whether `eventually` made the function. That passes its arguments on, and sees to a callback itself. */
export function keepsTrying({ fn, unwrapped = fn }: Code): boolean {
  return isEventually(unwrapped);
}

function start(frame: Frame, code: Code, args: unknown[]): unknown {
  const fn = wrapped(code);
  const { state } = frame.scope;
  if (keepsTrying(code)) return fn.call(state, ...args);
  if (code.fn.length !== args.length + 1) return fn.call(state, ...args, ignore);

  let callback!: (error: unknown, result: unknown) => void;
  const called = new NativePromise<{ error: unknown; result: unknown }>((resolve) => {
    callback = (error, result) => resolve({ error, result });
  });
  if (isThenable(fn.call(state, ...args, callback))) {
    throw codedError(
      'INVALID_DEFINITION',
      'The function takes a callback, and also returns a promise. Remove its last parameter, or return no promise.',
      TypeError,
    );
  }
  frame.awaitsDone = true;
  return called.then(({ error, result }) => {
    frame.awaitsDone = false;
    if (error === undefined || error === null) return result;
    return throwAsError(error);
  });
}

/** As `callCode`, where the words `'pending'` and `'skipped'` are verdicts, and no other result is. */
export function callForVerdict(frame: Frame, code: Code, args: unknown[]): unknown {
  return andThen(callCode(frame, code, args), (result) => {
    if (result === 'skipped') skip(frame);
    if (result === 'pending') throw codedError('PENDING_STEP', `${subjectOf(frame)} is pending.`);
    return result;
  });
}

function skip(frame: Frame): never {
  (frame.root as Partial<Call>).runnable?.skip();
  throw codedError('PENDING_STEP', `${subjectOf(frame)} returned 'skipped', but a script cannot be skipped.`);
}

function subjectOf({ use }: Frame): string {
  return use ? `The step "${use.text}"` : 'The hook';
}

/** For each error that stands for a value that is none, the text of that value. */
const texts = new WeakMap<Error, string>();

function throwAsError(thrown: unknown): never {
  const error = toError(thrown, 'The function');
  if (error !== thrown) texts.set(error, format(thrown));
  throw error;
}

/** What a hook is given for an error. */
export function thrownAs(error: Error): Error | string {
  return texts.get(error) ?? error;
}

function ignore(): void {}

const wrappings = new WeakMap<Code, { wrapper: unknown; fn: StepFunction }>();

function wrapped(code: Code): StepFunction {
  const { wrapper } = support();
  if (!wrapper) return code.fn;
  const known = wrappings.get(code);
  if (known?.wrapper === wrapper) return known.fn;
  const fn = wrapper(code.fn, code.wrapperOptions);
  wrappings.set(code, { wrapper, fn });
  return fn;
}
