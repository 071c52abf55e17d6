import { codedError } from '../errors';
import { show } from '../show';
import { captureSite } from '../site';
import type { CleanupTask } from '../types/data';
import { Frame } from './frame';
import { nextCleanup, type Cleanup, type Scope } from './scope';
import { within } from './within';
import { frameFor } from './world';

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
  const entry: Cleanup = { fn, frame, site: captureSite(cleanup) };
  // A step that timed out may get here after its suite has ended, or even the run.
  let scope: Scope | undefined = frame.scope;
  while (scope?.closed) scope = scope.parent;
  if (scope) (scope.cleanups ??= []).push(entry);
  else runCleanup(entry);
  return task;
}

function toFunction(task: unknown): Cleanup['fn'] {
  if (typeof task === 'function') return task as Cleanup['fn'];
  const disposable = Object(task) as Partial<AsyncDisposable & Disposable>;
  const dispose: unknown = disposable[Symbol.asyncDispose] ?? disposable[Symbol.dispose];
  if (typeof dispose === 'function') return () => dispose.call(task) as unknown;
  throw codedError(
    'INVALID_ARGUMENT',
    `cleanup() takes a function or a disposable, but got ${show(task)}. Write cleanup(() => …).`,
    TypeError,
  );
}

/** Runs a clean-up on the world of the code that registered it. */
export function runCleanup({ fn, frame }: Cleanup, caller?: Frame): unknown {
  return within(new Frame(frame.scope, caller), () => fn.call(frame.scope.state));
}

/** Runs all of a scope's clean-ups where Mocha does not, and returns the failures. */
export async function closeScope(scope: Scope): Promise<{ entry: Cleanup; error: Error }[]> {
  const failures = [];
  for (let entry = nextCleanup(scope); entry; entry = nextCleanup(scope)) {
    try {
      await runCleanup(entry);
    } catch (error) {
      failures.push({ entry, error: error as Error });
    }
  }
  return failures;
}
