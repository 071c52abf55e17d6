// The environment variables that a worker starts with. A worker loads every file itself, so it must not inherit what
// those files have set in the main process: it would then see what a serial run does not.
import { variablesAtStart } from '../../steps/running/worker-number';
import { workerRules } from '../run/worker-rules';

type Variables = NodeJS.ProcessEnv;

/** Make it in the main process, before the specs load. */
export class WorkerVariables {
  readonly values: Variables = workerRules.inheritsVariables ? { ...process.env } : startAndSettings();
  private beforeSetup: Variables = {};

  beginGlobalSetup(): void {
    this.beforeSetup = { ...process.env };
  }

  /** Takes over what the global setup has set, changed or deleted. */
  endGlobalSetup(): void {
    for (const name of Object.keys({ ...this.beforeSetup, ...process.env })) {
      if (process.env[name] !== this.beforeSetup[name]) this.values[name] = process.env[name];
    }
  }
}

/** The command turns its flags into variables of ours, so those are taken as they are now. */
function startAndSettings(): Variables {
  const isOurs = ([name]: [string, unknown]): boolean => name.startsWith('FREDASTAIRE_');
  return Object.fromEntries([
    ...Object.entries(variablesAtStart()).filter((entry) => !isOurs(entry)),
    ...Object.entries(process.env).filter(isOurs),
  ]);
}
