import type { StepContext } from './definitions';

declare const lazyValue: unique symbol;
declare const acrossTarget: unique symbol;

/** What `lazy` returns. */
export interface Lazy<T> {
  readonly [lazyValue]: T;
}

/** What `across` returns. */
export interface Across<T> {
  readonly [acrossTarget]: T;
}

/** What may be passed to a step that takes a `T`. */
export type StepData<T> = T | Across<T> | Lazy<T | Across<T>>;

// Spelt so that it compiles with a `lib` that has no disposal symbols.
type DisposalKey = SymbolConstructor[keyof SymbolConstructor & ('dispose' | 'asyncDispose')];
type DisposableBy<Key> = Key extends symbol ? Record<Key, () => unknown> : never;

export type CleanupTask = ((this: StepContext) => unknown) | DisposableBy<DisposalKey>;
