import { isEqual } from '../equality/equal';
import { isSkip } from '../failures/thrown';
import { isPromise } from '../platform';
import { checkDefinition } from '../registry/steps';
import type { StepFunction } from '../registry/store';
import type { LooseDefinition } from '../types/definitions';
import { frameFor } from './context';
import { partOf, type Frame } from './frame';
import { invoke } from './invoke';
import { pin, Scope, type State } from './scope';
import { andThen, within } from './within';

interface FirstUse {
  /** The captures and the data, as they were before the step could change them. */
  args: unknown;
  /** What the step assigned to its world. */
  assigned: State;
  /** Returns or throws as the step did. */
  replay: () => unknown;
}

/**
 * Wraps a definition so that it runs one time in a run for the same text and deeply equal data. Later uses get
 * its result or its error, and what it assigned to the world. Its cleanup runs when the run ends.
 *
 * @example
 * addSteps({ 'the database is up': oncePerRun(async () => { world.db = cleanup(await startDatabase()); }) });
 */
export function oncePerRun<Fn extends LooseDefinition>(fn: Fn): Fn {
  checkDefinition('The argument of oncePerRun()', fn);
  const runs = new WeakMap<Scope, Map<string | undefined, FirstUse[]>>();

  return function (...args: unknown[]): unknown {
    const frame = frameFor('A oncePerRun() step was called', 'Run it with given() or step().');
    const byText = runs.get(frame.scope.run) ?? new Map<string | undefined, FirstUse[]>();
    const text = frame.use?.text.normalize();
    const uses = byText.get(text) ?? [];
    runs.set(frame.scope.run, byText.set(text, uses));

    let first = uses.find((each) => isEqual(each.args, args));
    if (!first) {
      first = runFirst(frame, fn, args);
      uses.push(first);
    }
    return reuse(first, frame.scope);
  } as unknown as Fn;
}

function runFirst(frame: Frame, fn: StepFunction, args: unknown[]): FirstUse {
  const assigned = Object.create(frame.scope.state) as State;
  const first = { args: snapshot(args, new Map()), assigned };
  const { run } = frame.scope;
  const scope = new Scope(assigned, run);
  // A closed scope hands its cleanups to the one around it, which is the run's.
  scope.closed = true;
  const inner = partOf(frame, scope);

  // Its tasks may read what the first suite had set, long after that suite.
  const countTasks = (): number => (run.cleanups?.length ?? 0) + (run.failureHandlers?.length ?? 0);
  const tasks = countTasks();
  const keepSuite = (): void => {
    if (countTasks() !== tasks) pin(frame.scope);
  };
  try {
    const result = within(inner, () => invoke(inner, fn, args));
    if (isPromise(result)) result.then(keepSuite, keepSuite);
    return { ...first, replay: () => result };
  } catch (error) {
    return {
      ...first,
      replay: () => {
        throw error;
      },
    };
  } finally {
    keepSuite();
  }
}

function reuse({ assigned, replay }: FirstUse, scope: Scope): unknown {
  const failed = (error: unknown): never => {
    // What `this.skip()` throws skips nothing by itself: thrown again, Mocha would take it for a pass.
    if (isSkip(error)) (scope.state as { skip(): void }).skip();
    throw error;
  };
  try {
    const result = andThen(replay(), (value) => {
      Object.assign(scope.state, assigned);
      return value;
    });
    return isPromise(result) ? result.catch(failed) : result;
  } catch (error) {
    return failed(error);
  }
}

/** A copy of plain objects and arrays. Instances stay themselves. */
function snapshot(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== Object.prototype && prototype !== Array.prototype) return value;
  const copy = (Array.isArray(value) ? value.slice() : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = snapshot(copy[key], copies);
  return copy;
}
