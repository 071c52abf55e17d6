// The variables that configure a run. The run takes them out of the environment, so that a run which a test starts
// does not inherit them. Only the run's own workers get them.
import { shared } from '../../steps/shared';

const taken = shared('taken variables', () => new Map<string, string>());

/** A variable that was taken wins over one that is set later, as by a `.env` file that found it missing. */
export function readVariable(name: string): string | undefined {
  return taken.get(name) ?? process.env[name];
}

/** Returns a function that puts them back. */
export function takeVariables(names: string[]): () => void {
  const fresh = names.filter((name) => process.env[name]?.trim() && !taken.has(name));
  for (const name of fresh) taken.set(name, process.env[name] as string);
  for (const name of names) delete process.env[name];
  return () => {
    for (const name of fresh.splice(0)) {
      process.env[name] ??= taken.get(name);
      taken.delete(name);
    }
  };
}

export function takenVariables(): Record<string, string> {
  return Object.fromEntries(taken);
}

/** A watch sets it for each of its runs, to the folder through which the two talk. */
export const WATCH_VARIABLE = 'FREDASTAIRE_WATCH';

/** The way from the folder in which the command was typed to the package in which it runs, if those differ. */
export const PACKAGE_VARIABLE = 'FREDASTAIRE_PACKAGE';
