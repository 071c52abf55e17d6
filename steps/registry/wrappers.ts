// `eventually`, `oncePerRun` and `validated` wrap a definition. What it declares and returns is still the user's.
import type { StepFunction } from './store';

const WRAPPED = Symbol.for('fredastaire.wrapped');

export function markWrapper<Wrapper extends object>(wrapper: Wrapper, inner: object): Wrapper {
  return Object.defineProperty(wrapper, WRAPPED, { value: inner });
}

/** The user's function inside our wrappers. */
export function unwrap(fn: StepFunction): StepFunction {
  const inner = (fn as { [WRAPPED]?: StepFunction })[WRAPPED];
  return inner ? unwrap(inner) : fn;
}
