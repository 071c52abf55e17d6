// What the fixtures of the whole run have done to `process.env`. The main process makes them for all projects, and has one
// environment. So the projects take turns, and each finds the environment as it left it.
import { isDeepStrictEqual } from 'node:util';
import { NativePromise, variables } from '../../steps/platform';
import type { Project } from '../../steps/running/project';

/** By name. Null stands for a variable that is not set. */
export type Variables = Record<string, string | null>;

export function setVariables(values: Variables): void {
  const environment = variables();
  for (const [name, value] of Object.entries(values)) {
    if (value === null) delete environment[name];
    else environment[name] = value;
  }
}

/** A time in which the main process works for one project without a pause. */
class Turn {
  workCount = 0;
  end: (after: Variables) => void = () => {};
  readonly ended = new NativePromise<Variables>((resolve) => (this.end = resolve));

  constructor(readonly before: Variables) {}
}

export class ProjectVariables {
  private readonly original = new Map(Object.entries(variables()));
  /** Each variable that a project has ever changed. It stays here if it is changed back, since a worker may have it. */
  private readonly changes = new Map<Project, Variables>();
  private project: Project | undefined = undefined;
  private turn: Turn | undefined = undefined;

  /**
   * Runs `work` in the project's turn, and resolves to all that the project has changed so far.
   *
   * @param signal if it is aborted before the turn comes, `work` is not run
   * @param work it must not reject
   */
  async during(project: Project, signal: AbortSignal, work: () => Promise<void>): Promise<Variables> {
    while (this.turn && this.project !== project) await this.turn.ended;
    signal.throwIfAborted();
    this.switchTo(project);
    const turn = (this.turn ??= new Turn(this.noteChanges(project)));
    turn.workCount++;
    await work();
    const after = this.noteChanges(project);
    if (--turn.workCount === 0) {
      this.turn = undefined;
      turn.end(after);
    }
    // A change may be that of a fixture which is still being made, and which will undo it.
    return isDeepStrictEqual(after, turn.before) ? after : turn.ended;
  }

  /** Gives the environment this project's changes, in place of another's. It waits for no turn. */
  switchTo(project: Project): void {
    if (project === this.project) return;
    const undone = this.project ? Object.keys(this.noteChanges(this.project)) : [];
    setVariables(Object.fromEntries(undone.map((name) => [name, this.original.get(name) ?? null])));
    setVariables(this.changes.get(project) ?? {});
    this.project = project;
  }

  private noteChanges(project: Project): Variables {
    const known = this.changes.get(project) ?? {};
    if (project !== this.project) return known;
    const { original } = this;
    const present = new Map(Object.entries(variables()));
    const changed = [...original.keys(), ...present.keys()].filter(
      (name) => present.get(name) !== original.get(name),
    );
    const names = [...Object.keys(known), ...changed];
    const changes = Object.fromEntries(names.map((name) => [name, present.get(name) ?? null]));
    this.changes.set(project, changes);
    return changes;
  }
}
