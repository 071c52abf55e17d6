// On Windows, a signal from one process to another kills it with no cleanup. So there our command listens on a named
// pipe, and its parent writes the signal's name to that. The VS Code extension uses this file too.
import type { ChildProcess } from 'node:child_process';

/** Gives a module of Node's. Most runs need none of these, so none is imported. */
type BuiltIn = typeof process.getBuiltinModule;

/** It names the pipe. An extension and a project may have different releases, so keep the name and the messages. */
const PIPE_VARIABLE = 'FREDASTAIRE_SIGNAL_PIPE';

/** The parent's side, for one child. */
export class WindowsSignals {
  /** For the child's environment. */
  readonly variables: Record<string, string>;
  private readonly pipe: string;

  constructor(private readonly builtIn: BuiltIn) {
    this.pipe = `\\\\.\\pipe\\fredastaire-${builtIn('node:crypto').randomUUID()}`;
    this.variables = { [PIPE_VARIABLE]: this.pipe };
  }

  /** A child that does not listen is killed, with all that it has started. So is any child by SIGKILL. */
  send(child: ChildProcess, signal: NodeJS.Signals): void {
    if (signal === 'SIGKILL') return this.killTree(child);
    const socket = this.builtIn('node:net').connect(this.pipe);
    const kill = (): void => this.killTree(child);
    socket.once('error', kill).once('connect', () => {
      socket.off('error', kill).on('error', () => {});
      // A child in an endless loop never reads it, and that must not keep this process alive.
      socket.unref().write(signal, () => socket.destroy());
    });
  }

  private killTree(child: ChildProcess): void {
    // Node holds the id until it has heard of the exit. After that, Windows may give it to another process.
    if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
    // By its bare name, it would be looked for in the working directory first.
    const taskkill = `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\taskkill.exe`;
    const args = ['/pid', String(child.pid), '/t', '/f'];
    const options = { stdio: 'ignore', windowsHide: true } as const;
    if (this.builtIn('node:child_process').spawnSync(taskkill, args, options).status !== 0) {
      child.kill('SIGKILL');
    }
  }
}

/** The command's side. What comes down the pipe acts as that signal would on another system. */
export function hearWindowsSignals(builtIn: BuiltIn): void {
  const pipe = process.env[PIPE_VARIABLE];
  if (!pipe) return;
  delete process.env[PIPE_VARIABLE];
  // Taken now, since tests stub them.
  const emit = process.emit.bind(process) as (...args: unknown[]) => boolean;
  const kill = process.kill.bind(process);
  const { signals } = builtIn('node:os').constants;
  const raise = (name: string): void => {
    if (!Object.hasOwn(signals, name)) return;
    if (!emit(name, name, signals[name as NodeJS.Signals])) kill(process.pid, 'SIGKILL');
  };
  builtIn('node:net')
    .createServer((socket) =>
      socket
        .setEncoding('utf8')
        .on('data', raise)
        .on('error', () => {}),
    )
    // The parent then finds nobody, and kills this process.
    .on('error', () => {})
    .listen(pipe)
    .unref();
}
