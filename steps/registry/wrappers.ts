// `eventually`, `oncePerRun` and `validated` wrap a definition. What it declares and returns is still the user's.
import { codedError } from '../errors';
import type { StepFunction } from './store';

const WRAPPED = Symbol.for('fredastaire.wrapped');

/** @param maker the name of the function that has made the wrapper */
export function markWrapper<Wrapper extends object>(maker: string, wrapper: Wrapper, inner: object): Wrapper {
  // Other libraries poll with `await waitFor(fn)`. Awaited like that, a wrapper would pass without ever running.
  const then = (): never => {
    const message =
      `${maker}(fn) makes a definition, and runs nothing by itself, so it cannot be awaited or returned from a step. ` +
      `Wrap the whole definition: addSteps({ 'the job is done': ${maker}(…) }).`;
    throw codedError('INVALID_DEFINITION', message, TypeError);
  };
  return Object.defineProperties(wrapper, { [WRAPPED]: { value: inner }, then: { value: then } });
}

/** The user's function inside our wrappers. */
export function unwrap(fn: StepFunction): StepFunction {
  const inner = (fn as { [WRAPPED]?: StepFunction })[WRAPPED];
  return inner ? unwrap(inner) : fn;
}
