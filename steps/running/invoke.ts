import { codedError, messageOf } from '../errors';
import { toError } from '../failures/thrown';
import { isPromise, NativePromise } from '../platform';
import { isCallbackName, parameterName } from '../registry/function-source';
import type { StepFunction } from '../registry/store';
import { nameOfUse, type StepUse } from '../use';
import { Invocation, type Frame } from './frame';

/** Calls a definition with its captures and data, and with `done` if it declares one parameter more. */
export function invoke(frame: Frame, fn: StepFunction, args: unknown[]): unknown {
  const { use } = frame;
  const position = args.length - 1;
  const { length } = fn;
  if (use && use.data === undefined && length > position) refuseDoneAsData(use, fn, position);
  frame.invocation = new Invocation(fn, args, frame.invocation);

  if (length <= args.length) return fn.apply(frame.scope.state, args);
  if (length === args.length + 1) return invokeWithDone(frame, fn, args);
  throw codedError(
    'INVALID_DEFINITION',
    `The step declares ${length} parameters, but gets at most ${args.length + 1}: ` +
      `${position} captured from its text, its data, and done. Pass several values as one object.`,
    TypeError,
  );
}

/**
 * Refuses `(done) => …`. The step would get `{}` as `done`, and the error from calling that could be lost in a
 * callback.
 */
function refuseDoneAsData(use: StepUse, fn: StepFunction, position: number): void {
  const name = parameterName(fn, position);
  if (!isCallbackName(name)) return;
  throw codedError(
    'DONE_AS_DATA',
    `The step "${use.text}" has "${name}" where it gets its data. The callback comes after that: (data, ${name}).`,
    TypeError,
  );
}

async function invokeWithDone(frame: Frame, fn: StepFunction, args: unknown[]): Promise<unknown> {
  let done!: (error?: unknown, result?: unknown) => void;
  const called = new NativePromise<{ error: unknown; result: unknown }>((resolve) => {
    done = (error, result) => {
      if (frame.awaitsDone) resolve({ error, result });
      else calledAgain(error);
      frame.awaitsDone = false;
    };
  });
  let settled = false;
  let repeat: Error | undefined;
  const calledAgain = (error: unknown): void => {
    const detail = error ? `, the second time with: ${messageOf(error)}` : '.';
    repeat = codedError('DONE_CALLED_TWICE', `${nameOfUse(frame.use)} called done more than once${detail}`);
    if (settled && !frame.abandoned && !frame.error) frame.root.reportLate(repeat);
  };

  frame.awaitsDone = true;
  try {
    const returned = fn.call(frame.scope.state, ...args, done);
    const outcome = called.then(({ error, result }) => {
      if (error) throw toError(error, nameOfUse(frame.use));
      return result;
    });
    // An async function may also reject. Other thenables, such as a request, would start again if awaited.
    const [result] = await NativePromise.all([outcome, isPromise(returned) && returned]);
    if (repeat) throw repeat;
    return result;
  } finally {
    settled = true;
  }
}
