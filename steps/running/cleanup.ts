import { codedError } from '../errors';
import { checkDefinition } from '../registry/steps';
import { show } from '../show';
import { captureSite } from '../site';
import type { CleanupTask } from '../types/data';
import type { StepContext } from '../types/definitions';
import { frameFor } from './context';
import { openScope, type Task } from './scope';
import { holdSignals } from './signals';
import { runTask } from './tasks';

/**
 * Registers something to undo. From a step or hook it runs when that suite ends, after its `after` hooks; from a
 * test, when the test ends. The last registered runs first, and all run even if one throws.
 *
 * @returns its argument
 * @example
 * const server = await start();
 * cleanup(() => server.close());
 */
export function cleanup<T extends CleanupTask>(task: T): T {
  const fn = toFunction(task);
  const frame = frameFor('cleanup() was called', 'Call it from the one that sets the thing up.');
  const entry: Task = { fn, frame, site: captureSite(cleanup) };
  const scope = openScope(frame.scope);
  if (scope) {
    scope.cleanups ??= [];
    scope.cleanups.push(entry);
    holdSignals(entry);
  } else {
    runTask(entry, []);
  }
  return task;
}

function toFunction(task: unknown): Task['fn'] {
  if (typeof task === 'function') return task as Task['fn'];
  const disposable = Object(task) as Partial<AsyncDisposable & Disposable>;
  const dispose: unknown = disposable[Symbol.asyncDispose] ?? disposable[Symbol.dispose];
  if (typeof dispose === 'function') return () => dispose.call(task) as unknown;
  throw codedError(
    'INVALID_ARGUMENT',
    `cleanup() takes a function or a disposable, but got ${show(task)}. Write cleanup(() => …).`,
    TypeError,
  );
}

/**
 * Registers a function to await right after each failure, before any `afterEach` hook or cleanup. It lives as long
 * as a `cleanup` would in its place. The last registered runs first.
 *
 * @example
 * onFailure(async () => attach('screenshot', await world.page.screenshot()));
 */
export function onFailure(fn: (this: StepContext, error: Error) => unknown): void {
  checkDefinition('The argument of onFailure()', fn);
  const frame = frameFor('onFailure() was called', 'Call it from the one that sets the thing up.');
  const scope = openScope(frame.scope);
  if (!scope) return;
  scope.failureHandlers ??= [];
  scope.failureHandlers.push({ fn, frame, site: captureSite(onFailure) });
}
