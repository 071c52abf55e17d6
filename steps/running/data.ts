import { codedError } from '../errors';
import { show } from '../show';
import type { Across, Lazy } from '../types/data';
import type { WorldState } from '../types/declared';

// Registered symbols, so that another installed copy knows these values too.
export const LAZY = Symbol.for('fredastaire.lazy');
export const ACROSS = Symbol.for('fredastaire.across');

export interface Targets {
  targets: unknown[];
  concurrency: number;
}

export interface MarkedData {
  [LAZY]?: (world: unknown) => unknown;
  [ACROSS]?: Targets;
}

/** Whether data is `lazy` or `across`. It reads no property, since the data may be a proxy that answers any. */
export function isMarked(data: unknown): data is MarkedData {
  return (
    typeof data === 'object' && data !== null && (Object.hasOwn(data, LAZY) || Object.hasOwn(data, ACROSS))
  );
}

/**
 * Data that is computed when the step runs, and awaited.
 *
 * @example
 * when('I request a probe', lazy((world) => ({ id: world.probes[0].id })));
 */
export function lazy<T>(fn: (world: WorldState) => T | PromiseLike<T>): Lazy<T> {
  if (typeof fn !== 'function') {
    throw codedError('INVALID_ARGUMENT', `lazy() takes a function, but got ${show(fn)}.`, TypeError);
  }
  return { [LAZY]: fn } as unknown as Lazy<T>;
}

/**
 * Data that runs the step once for each target, concurrently, on one world. The step ends when all have settled.
 *
 * @param options.concurrency how many run at a time. Default: all.
 * @example
 * given('the release is unpacked', across(['eu', 'us', 'asia'], { concurrency: 2 }));
 */
export function across<const T>(targets: Iterable<T>, options: { concurrency?: number } = {}): Across<T> {
  const refuse = (problem: string): never => {
    throw codedError('INVALID_ARGUMENT', `across() ${problem}.`, TypeError);
  };
  if (typeof targets !== 'object' || !(Symbol.iterator in Object(targets))) {
    refuse(`takes a list of targets, but got ${show(targets)}`);
  }
  const list = [...targets];
  if (list.length === 0) refuse('got no targets, so its step would pass without running');
  if (typeof options !== 'object' || !options || Object.keys(options).some((key) => key !== 'concurrency')) {
    refuse(`has one option, { concurrency }, but got ${show(options)}`);
  }
  const { concurrency = Infinity } = options;
  if (concurrency !== Infinity && !(Number.isInteger(concurrency) && concurrency > 0)) {
    refuse(`needs a concurrency that is a whole number from 1, but got ${show(concurrency)}`);
  }
  return { [ACROSS]: { targets: list, concurrency } } as unknown as Across<T>;
}
