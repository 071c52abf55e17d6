// The runner is written with generators: read `yield*` as `await`. Promises would change how tests behave. Mocha goes on
// from inside each callback, so synchronous hooks run back to back, and what a hook puts into an AsyncLocalStorage
// reaches the tests.
import { setImmediate } from '../../steps/platform';

/** Starts something, and calls `resume` when that has ended. */
type Wait = (resume: (result?: unknown) => void) => void;

export type Routine<Result = void> = Generator<Wait, Result, unknown>;

/**
 * Runs a routine to its end, and gives its result to `done`.
 *
 * @param onThrow hears of an error before it is thrown on. Mocha swallows an error from inside its callbacks.
 */
export function drive<Result>(
  routine: Routine<Result>,
  done: (result: Result) => void,
  onThrow?: (error: unknown) => void,
): void {
  const resume = (result?: unknown): void => {
    let next: IteratorResult<Wait, Result>;
    try {
      next = routine.next(result);
      if (next.done) return done(next.value);
    } catch (error) {
      onThrow?.(error);
      throw error;
    }
    next.value(resume);
  };
  resume();
}

/** Waits for a function that takes a callback. */
export function* wait<Result = void>(start: (done: (result: Result) => void) => void): Routine<Result> {
  return (yield start) as Result;
}

/** Lets the event loop turn once. */
export function* turn(): Routine {
  yield setImmediate;
}
