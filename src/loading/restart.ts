// Starting this program again, in a process of its own.
import { Child, codeOfSignal, exitCodeOf, type ChildOptions } from '../process/child';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const RESTARTED = 'FREDASTAIRE_RESTARTED';

/** Whether `restartWith` has started this process. A process that a test starts does not inherit that. */
export const isRestarted = process.env[RESTARTED] !== undefined;
delete process.env[RESTARTED];

/** @param args those that follow the program's path */
export function startAgain(nodeFlags: string[], args: string[], options: ChildOptions): Child {
  return new Child(
    process.execPath,
    [...process.execArgv, ...nodeFlags, process.argv[1] ?? '', ...args],
    options,
  );
}

/** Runs the same command line under flags that Node takes only at its start. Resolves to the exit code. */
export async function restartWith(
  nodeFlags: string[],
  variables: Record<string, string> = {},
): Promise<number> {
  const env = { ...process.env, ...variables, [RESTARTED]: '1' };
  const child = startAgain(nodeFlags, process.argv.slice(2), { stdio: 'inherit', env, sharesTerminal: true });
  let interrupted = 0;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      interrupted ||= codeOfSignal(signal);
      child.signal(signal);
    });
  }
  return exitCodeOf(await child.ended) || interrupted;
}
