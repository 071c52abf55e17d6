// Steps that code asks for while it runs. Unlike those of a suite or a scenario, they cannot be read from the plan.
import { shared } from '../shared';
import type { StepUse } from '../use';
import type { Frame } from './frame';

type Listener = (use: StepUse, caller: Frame) => void;

const listeners = shared('called steps', () => new Set<Listener>());

/** Has `listener` hear of each step of `step()` or a script, before it is looked up. Returns a function that ends that. */
export function onCalledStep(listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function announceCalledStep(use: StepUse, caller: Frame): void {
  for (const listener of listeners) listener(use, caller);
}
