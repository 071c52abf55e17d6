import type { Site } from '../site';
import type { StepUse } from '../use';

/** A world: Mocha's context, or a script's state. */
export type State = object;

export interface Cleanup {
  fn: (this: State) => unknown;
  /** Who registered it: it runs on that frame's world. */
  frame: { scope: Scope; use?: StepUse | undefined; root: object };
  site: Site;
}

/** A world and the clean-ups that end with it: of a run, a suite, a test or a script. */
export class Scope {
  cleanups: Cleanup[] | undefined = undefined;
  /** Once its clean-ups have run, later ones go to the scope around it. */
  closed = false;
  /** Code that outlives the scope still reads its state, which must then not be released. */
  pinned = false;
  /** The outermost scope: the run's or the script's. */
  readonly run: Scope;

  constructor(
    readonly state: State,
    readonly parent?: Scope,
  ) {
    this.run = parent?.run ?? this;
  }
}

export function pin(innermost: Scope): void {
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) scope.pinned = true;
}

/** The next clean-up to run, last registered first. When there is none, the scope is closed. */
export function nextCleanup(scope: Scope): Cleanup | undefined {
  const next = scope.cleanups?.pop();
  if (!next) scope.closed = true;
  return next;
}
