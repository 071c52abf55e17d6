// The project that tests are running in. A process serves one project, except that the main process makes the fixtures of
// the whole run for all of them.
import { shared } from '../shared';
import type { Scope } from './scope';

export interface Project {
  /** Undefined in a run without projects. */
  name: string | undefined;
  parameters: Record<string, unknown>;
}

const state = shared('project', (): { ofProcess: Project; byRunScope: WeakMap<Scope, Project> } => ({
  ofProcess: { name: undefined, parameters: {} },
  byRunScope: new WeakMap<Scope, Project>(),
}));

/** @param scope the scope of a run, for a project other than that of the process */
export function setProject(project: Project, scope?: Scope): void {
  if (scope) state.byRunScope.set(scope, project);
  else state.ofProcess = project;
}

export function projectOf(scope?: Scope): Project {
  return (scope && state.byRunScope.get(scope.run)) ?? state.ofProcess;
}
