import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { current } from 'fredastaire';

/**
 * Runs a script, and ends it and its children if standard input closes first.
 * Killing `ssh` would not do: the script would run on at the other end.
 */
const SUPERVISOR = `
exec 3<&0
(read -r line <&3; kill -s TERM -- -$$) >/dev/null 2>&1 &
watcher=$!
sh -c "$@" </dev/null 3<&-
status=$?
kill $watcher
exit $status`;

/** Runs a shell script on a target, and returns its output. Values go in as `$1` and so on, and never as code. */
export async function shell(target: string, script: string, ...values: string[]): Promise<string> {
  const { signal } = current;
  signal.throwIfAborted();
  const [program, args] = commandFor(target, ['-c', SUPERVISOR, 'sh', script, 'sh', ...values]);
  // The supervisor signals its process group, so it gets one of its own.
  const child = spawn(program, args, { detached: true });
  const stop = (): void => {
    child.stdin.destroy();
    // For a host that no longer answers.
    setTimeout(() => child.kill(), 5000).unref();
  };
  signal.addEventListener('abort', stop);
  try {
    const [output, errors, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    signal.throwIfAborted();
    if (status !== 0) throw new Error(errors.trim() || `The script ended with status ${status}.`);
    return output.trim();
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

/** The command that starts `sh` with these arguments: here, or on the target. */
function commandFor(target: string, args: string[]): [program: string, args: string[]] {
  const config = process.env.ROLL_OUT_SSH_CONFIG;
  if (!config) return ['sh', args];
  // `ssh` hands the remote shell one text.
  const remote = `exec sh ${args.map(quote).join(' ')}`;
  return ['ssh', ['-F', config, '-T', '-o', 'BatchMode=yes', '--', target, remote]];
}

function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}
