// Runs cleanups and failure handlers. Under Mocha each is a hook; a script or a property runs them from here.
import { Frame, RootFrame } from './frame';
import { failureHandlersOf, nextCleanup, type Scope, type Task } from './scope';
import { releaseSignals } from './signals';
import { within } from './within';

export interface TaskFailure {
  kind: TaskKind;
  task: Task;
  error: Error;
}

export type TaskKind = 'cleanup' | 'failure handler';

/** Awaits a task's result. A script passes one that also gives up when the event loop is empty. */
export type Wait = (result: unknown) => unknown;

const plainly: Wait = (result) => result;

export function registrantOf(task: Task): Frame {
  return task.frame as Frame;
}

/**
 * Runs a task on the world of the code that registered it. Without a caller, it gets a root frame and a signal of its
 * own.
 */
export function runTask(task: Task, args: [error?: Error], caller?: Frame): unknown {
  const { scope, root } = registrantOf(task);
  const frame = new Frame(scope, caller ?? new RootFrame(scope, root));
  return within(frame, () => task.fn.apply(scope.state, args));
}

/** Runs all of a scope's cleanups, and returns the failures. */
export async function closeScope(scope: Scope, wait = plainly): Promise<TaskFailure[]> {
  const failures: TaskFailure[] = [];
  for (let task = nextCleanup(scope); task; task = nextCleanup(scope)) {
    try {
      await wait(runTask(task, []));
    } catch (error) {
      failures.push({ kind: 'cleanup', task, error: error as Error });
    }
    releaseSignals(task);
  }
  return failures;
}

/** Runs the failure handlers of this scope alone, and returns their own failures. */
export async function handleFailure(
  scope: Scope,
  failure: Error,
  wait = plainly,
  caller?: Frame,
): Promise<TaskFailure[]> {
  const failures: TaskFailure[] = [];
  for (const task of failureHandlersOf(scope, scope.parent)) {
    try {
      await wait(runTask(task, [failure], caller));
    } catch (error) {
      failures.push({ kind: 'failure handler', task, error: error as Error });
    }
  }
  return failures;
}
