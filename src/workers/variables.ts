// The environment variables that a worker starts with. A worker loads every file itself, so it must not inherit what
// those files have set in the main process: it would then see what a serial run does not.
import { variablesAtStart } from '../../steps/running/worker-number';
import { workerRules } from '../run/worker-rules';
import { takenVariables } from '../settings/variables';

type Variables = NodeJS.ProcessEnv;

/** Make it in the main process, before the specs load. */
export class WorkerVariables {
  readonly values: Variables = {
    ...(workerRules.inheritsVariables ? process.env : variablesAtStart()),
    ...takenVariables(),
  };
  /**
   * In a serial run the global setup comes after the files have loaded. So a worker sets these again once it has loaded,
   * and deletes those that are null. cucumber-js does not.
   */
  readonly afterLoading: Record<string, string | null> = {};
  private beforeSetup: Variables = {};

  beginGlobalSetup(): void {
    this.beforeSetup = { ...process.env };
  }

  /** Takes over what the global setup has set, changed or deleted. */
  endGlobalSetup(): void {
    for (const name of Object.keys({ ...this.beforeSetup, ...process.env })) {
      const value = process.env[name];
      if (value === this.beforeSetup[name]) continue;
      this.values[name] = value;
      if (!workerRules.inheritsVariables) this.afterLoading[name] = value ?? null;
    }
  }
}

/** In a worker. */
export function setVariables(variables: WorkerVariables['afterLoading']): void {
  for (const [name, value] of Object.entries(variables)) {
    if (value === null) delete process.env[name];
    else process.env[name] = value;
  }
}
