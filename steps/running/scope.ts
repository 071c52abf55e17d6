import type { StepWrapper } from '../registry/store';
import type { Site } from '../site';
import type { StepUse } from '../use';

/** A world: Mocha's context, or a script's state. */
export type State = object;

export type Lifetime = 'test' | 'worker' | 'run';

/** The frame that has registered a task. This file cannot import `Frame`, which imports it. */
export interface Registrant {
  scope: Scope;
  use?: StepUse | undefined;
}

/** A cleanup or a failure handler. */
export interface Task {
  fn: (this: State, error?: Error) => unknown;
  /** Who registered it: it runs on that frame's world. */
  frame: Registrant;
  site: Site;
}

/** A world, with the cleanups and failure handlers that end with it: of a run, a suite, a test or a script. */
export class Scope {
  cleanups: Task[] | undefined = undefined;
  failureHandlers: Task[] | undefined = undefined;
  stepWrappers: readonly StepWrapper[] | undefined = undefined;
  /** Once its cleanups have run, later ones go to the scope around it. */
  closed = false;
  /** Code that outlives the scope still reads its state, which must then not be released. */
  pinned = false;
  /** What the fixtures that live here have made, by their definitions. */
  fixtures: Map<object, object> | undefined = undefined;
  /** Whether a test has this world to itself. It then takes no fixture of the suites around it. */
  isFresh = false;
  /** For the scope of a fixture, a `oncePerRun` step or the global setup: how long what that code makes will live. */
  lifetime: Lifetime | undefined;
  /** For the scope of a script that a test runs: that of the test's run. */
  outerRun: Scope | undefined = undefined;
  /** The outermost scope: the run's or the script's. */
  readonly run: Scope;

  constructor(
    public state: State,
    readonly parent?: Scope,
  ) {
    this.run = parent?.run ?? this;
    this.lifetime = parent?.lifetime;
  }
}

export function pin(innermost: Scope): void {
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) scope.pinned = true;
}

/**
 * The nearest scope that has not closed. A step that timed out may register a cleanup after its suite, or even the run,
 * has ended.
 */
export function openScope(innermost: Scope): Scope | undefined {
  let scope: Scope | undefined = innermost;
  while (scope?.closed) scope = scope.parent;
  return scope;
}

/** The next cleanup to run, last registered first. When there is none, the scope is closed. */
export function nextCleanup(scope: Scope): Task | undefined {
  const next = scope.cleanups?.pop();
  if (!next) scope.closed = true;
  return next;
}

/** The failure handlers of a scope and of those around it, short of `until`: innermost and last registered first. */
export function failureHandlersOf(innermost: Scope, until?: Scope): Task[] {
  const handlers: Task[] = [];
  for (let scope: Scope | undefined = innermost; scope && scope !== until; scope = scope.parent) {
    if (!scope.closed && scope.failureHandlers) handlers.push(...scope.failureHandlers.toReversed());
  }
  return handlers;
}
