// The values that a `oncePerRun` step has read from its world. Its result holds only where those are the same.
import { isEqual } from '../equality/equal';
import { types } from '../platform';
import type { State } from './scope';
import { isReserved } from './world';

interface Read {
  value: unknown;
  /** As it was when it was read, and once the step has ended, as the step left it. */
  copy: unknown;
  /** Whether the step has changed it in place. An equal value would lack that change. */
  isChanged: boolean;
}

export class WorldReads {
  /** The step's own world. It holds what the step assigns, and inherits the rest. */
  readonly state: State;
  private readonly reads = new Map<PropertyKey, Read>();
  private hasEnded = false;

  constructor(outer: State) {
    // As the prototype, the proxy sees the reads through `this` too, and none of what the step has assigned.
    const watched = new Proxy(outer, {
      get: (target, key, receiver): unknown => this.note(key, Reflect.get(target, key, receiver)),
      has: (target, key) => {
        this.note(key, Reflect.get(target, key));
        return key in target;
      },
    });
    this.state = Object.create(watched) as State;
  }

  end(): void {
    this.hasEnded = true;
    for (const read of this.reads.values()) {
      const copy = snapshot(read.value, identityOf);
      read.isChanged = !isEqual(copy, read.copy);
      read.copy = copy;
    }
  }

  /** Whether another world has the values that the step has read. */
  areSameIn(state: State): boolean {
    return [...this.reads].every(([key, read]) => {
      const value: unknown = Reflect.get(state, key);
      // After `world.db ??= connect()`, a nested suite inherits what the step itself has assigned.
      if (Object.hasOwn(this.state, key) && Object.is(value, Reflect.get(this.state, key))) return true;
      return (!read.isChanged || value === read.value) && isEqual(snapshot(value, identityOf), read.copy);
    });
  }

  private note(key: PropertyKey, value: unknown): unknown {
    if (!this.hasEnded && !isReserved(key) && !this.reads.has(key)) {
      this.reads.set(key, { value, copy: snapshot(value, identityOf), isChanged: false });
    }
    return value;
  }
}

const identities = new WeakMap<object, symbol>();

/** Two pages or connections may look alike, and are still not the same. A date or a URL is only its value. */
function identityOf(instance: object): unknown {
  if (types.isDate(instance)) return new Date(instance);
  if (instance instanceof URL || types.isRegExp(instance)) return String(instance);
  if (!identities.has(instance)) identities.set(instance, Symbol());
  return identities.get(instance);
}

/**
 * A copy of plain objects, arrays, maps and sets, to compare a later value with.
 *
 * @param standIn gives what takes the place of any other object
 */
export function snapshot(value: unknown, standIn: (instance: object) => unknown): unknown {
  const copies = new Map<object, unknown>();
  const copyOf = (each: unknown): unknown => {
    if (typeof each !== 'object' || each === null) return each;
    if (copies.has(each)) return copies.get(each);
    const prototype: unknown = Object.getPrototypeOf(each);
    const isList = [Array.prototype, Map.prototype, Set.prototype].includes(prototype as never);
    if (!isList && prototype !== Object.prototype && prototype !== null) return standIn(each);
    const copy = (isList ? [...(each as Iterable<unknown>)] : { ...each }) as Record<string, unknown>;
    copies.set(each, copy);
    for (const key of Object.keys(copy)) copy[key] = copyOf(copy[key]);
    return copy;
  };
  return copyOf(value);
}
