import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const RELAUNCHED = 'FREDASTAIRE_RELAUNCHED';

/** Whether `relaunch` has started this process. A process that a test starts does not inherit that. */
export const isRelaunched = process.env[RELAUNCHED] !== undefined;
delete process.env[RELAUNCHED];

export function codeOfSignal(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** Starts this command, `test` or `cucumber`, in a process of its own. */
export function spawnTest(nodeFlags: string[], args: string[], options: SpawnOptions): ChildProcess {
  const [, script = '', command = ''] = process.argv;
  return spawn(process.execPath, [...process.execArgv, ...nodeFlags, script, command, ...args], options);
}

export async function exitCodeOf(child: ChildProcess): Promise<number> {
  const [code, signal] = (await once(child, 'exit')) as [number, null] | [null, NodeJS.Signals];
  return signal === null ? code : codeOfSignal(signal);
}

/** Runs the command again under flags that Node takes only at its start. Resolves to the exit code. */
export async function relaunch(
  nodeFlags: string[],
  args: string[],
  variables: Record<string, string>,
): Promise<number> {
  const child = spawnTest(nodeFlags, args, {
    stdio: 'inherit',
    env: { ...process.env, ...variables, [RELAUNCHED]: '1' },
  });
  let interrupted = 0;
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      interrupted ||= codeOfSignal(signal);
      // On Windows the child has had the console's Ctrl-C, and `kill` would end it with no cleanup.
      if (process.platform !== 'win32') child.kill(signal);
    });
  }
  return (await exitCodeOf(child)) || interrupted;
}
