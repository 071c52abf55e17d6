import { isEqual } from '../equality/equal';
import { types } from '../platform';
import { checkDefinition } from '../registry/steps';
import type { StepFunction } from '../registry/store';
import { markWrapper } from '../registry/wrappers';
import type { LooseDefinition } from '../types/definitions';
import { frameFor } from './context';
import { partOf, type Frame } from './frame';
import { invoke } from './invoke';
import { pin, Scope, type State } from './scope';
import { SharedCall } from './shared-call';
import { within } from './within';
import { isReserved } from './world';

/**
 * Wraps a definition so that it runs one time in a run for the same text, data, and values that it reads from the world.
 * Later uses get its result or its error, and what it assigned to the world. Its cleanup runs when the run ends.
 *
 * @example
 * addSteps({ 'the database is up': oncePerRun(async () => { world.db = cleanup(await startDatabase()); }) });
 */
export function oncePerRun<Fn extends LooseDefinition>(fn: Fn): Fn {
  checkDefinition('The argument of oncePerRun()', fn);
  const runs = new WeakMap<Scope, Map<string | undefined, OnceCall[]>>();

  const definition = function (...args: unknown[]): unknown {
    const frame = frameFor('A oncePerRun() step was called', 'Run it with given() or step().');
    const byText = runs.get(frame.scope.run) ?? new Map<string | undefined, OnceCall[]>();
    const text = frame.use?.text.normalize();
    const calls = byText.get(text) ?? [];
    runs.set(frame.scope.run, byText.set(text, calls));
    return use(calls, frame, fn, args);
  };
  return markWrapper('oncePerRun', definition, fn) as unknown as Fn;
}

function use(calls: OnceCall[], frame: Frame, fn: StepFunction, args: unknown[]): unknown {
  const key = snapshot(args, (instance) => instance);
  let call = calls.findLast((each) => isEqual(each.key, key) && each.reads.areSameIn(frame.scope.state));
  if (!call || call.isDueAgainFor(frame)) {
    call = new OnceCall(frame, fn, args, key, (call?.tries ?? 0) + 1);
    calls.push(call);
    return call.running ? call.running.then(() => call?.giveTo(frame)) : call.giveTo(frame);
  }
  // Whether the earlier call fits this use depends on what it reads from the world, so look again once it has ended.
  return call.running ? call.running.then(() => use(calls, frame, fn, args)) : call.giveTo(frame);
}

/** One call of a `oncePerRun` step. It runs as a part of the step that asks, and under that step's timeout. */
class OnceCall extends SharedCall {
  readonly reads: WorldReads;
  private readonly part: Frame;

  /** @param key the captures and the data, as they were before the step could change them */
  constructor(
    frame: Frame,
    fn: StepFunction,
    args: unknown[],
    readonly key: unknown,
    tries: number,
  ) {
    super(frame.root, tries);
    const { run, state } = frame.scope;
    this.reads = new WorldReads(state);
    const scope = new Scope(this.reads.state, run);
    // A closed scope hands its cleanups to the one around it, which is the run's.
    scope.closed = true;
    scope.lifetime = 'worker';
    this.part = partOf(frame, scope);
    const countTasks = (): number => (run.cleanups?.length ?? 0) + (run.failureHandlers?.length ?? 0);
    const tasks = countTasks();
    this.call(
      () => within(this.part, (part) => invoke(part, fn, args)),
      () => {
        this.reads.end();
        // Its cleanups run when the run ends, and may read the first suite's world. So that world must not be released.
        if (countTasks() !== tasks) pin(frame.scope);
      },
    );
  }

  /** A call that has timed out counts as failed, even while it still runs. */
  override get hasFailed(): boolean {
    return this.outcome ? super.hasFailed : this.part.abandoned;
  }

  /** Returns or throws what the function did, and copies what it assigned to the caller's world. */
  giveTo(frame: Frame): unknown {
    const result = this.outcomeFor(frame, 'a oncePerRun step');
    Object.assign(frame.scope.state, this.reads.state);
    return result;
  }
}

// The values that a `oncePerRun` step has read from its world. Its result holds only where those are the same.

interface Read {
  value: unknown;
  /** As it was when it was read, and once the step has ended, as the step left it. */
  copy: unknown;
  /** Whether the step has changed it in place. An equal value would lack that change. */
  isChanged: boolean;
}

class WorldReads {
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
function snapshot(value: unknown, standIn: (instance: object) => unknown): unknown {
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
