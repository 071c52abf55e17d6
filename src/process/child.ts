// The one way to start a child process, and to end it together with all that it has started: its tree.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { constants } from 'node:os';
import {
  builtInModule,
  clearTimeout,
  kill,
  listeners,
  NativePromise,
  setImmediate,
  setTimeout,
} from '../../steps/platform';
import { WindowsSignals } from './windows-signals';

export interface ChildOptions extends Pick<SpawnOptions, 'cwd' | 'env' | 'stdio' | 'shell'> {
  /**
   * Leaves the child in our own process group, so that it gets the terminal's Ctrl-C and Ctrl-Z as we do. Our signals
   * then reach only the child itself, and nothing ends it if this process is killed.
   */
  sharesTerminal?: boolean;
}

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** Why the child could not be started. */
  error: Error | undefined;
}

const IS_WINDOWS = process.platform === 'win32';

/** In milliseconds. A process that has left the child's group may hold the child's pipes open for ever. */
const DRAIN_TIME = 500;

/**
 * A process that is killed cannot end its children, and a child in an endless loop cannot notice that it is alone. So
 * this shell waits for a pipe from us to close, gives the child a second to clean up, and kills its group. On Windows,
 * Node ends its own children, but not what a shell among them has started.
 */
const GUARD = 'read line; sleep 1; kill -s KILL -- "-$1"';

/** Every run loads this file, and most start no child. */
function processes(): typeof import('node:child_process') {
  return builtInModule('node:child_process');
}

const children = new Set<Child>();

function killChildren(): void {
  for (const child of children) child.kill();
}

/** A child process. Its tree outlives neither the child nor this process. */
export class Child {
  /** For its pipes and its id. Send signals through `signal`, `stop` and `kill`. */
  readonly process: ChildProcess;
  /** Resolves once the child has exited and its pipes have been read to their end. It never rejects. */
  readonly ended: Promise<Exit>;
  private readonly leadsGroup: boolean;
  private readonly windowsSignals = IS_WINDOWS ? new WindowsSignals(builtInModule) : undefined;
  private readonly guard: ChildProcess | undefined;
  /** What to signal: a process, or if negative, a group. Unset once that is gone, since the system reuses ids. */
  private target: number | undefined;
  private stopTimer: NodeJS.Timeout | undefined;

  constructor(command: string, args: string[], { sharesTerminal, ...options }: ChildOptions = {}) {
    this.leadsGroup = !IS_WINDOWS && !sharesTerminal;
    if (this.windowsSignals) {
      options.env = { ...(options.env ?? process.env), ...this.windowsSignals.variables };
    }
    this.process = processes().spawn(command, args, { ...options, detached: this.leadsGroup });
    const { pid } = this.process;
    this.target = pid && this.leadsGroup ? -pid : pid;
    this.guard = pid && this.leadsGroup ? startGuard(pid) : undefined;
    if (children.size === 0) listeners.add('exit', killChildren);
    children.add(this);
    this.ended = new NativePromise((resolve) => this.awaitEnd(resolve));
  }

  /** Sends a signal to the tree. On Windows only our own command hears one, and any other tree is killed. */
  signal(signal: NodeJS.Signals): void {
    if (this.target === undefined) return;
    if (this.windowsSignals) this.windowsSignals.send(this.process, signal);
    else this.send(signal);
  }

  /** Asks the tree to end, and kills what is left of it after `patience` milliseconds. */
  stop(signal: NodeJS.Signals, patience: number): Promise<Exit> {
    if (this.target !== undefined) this.stopTimer ??= setTimeout(() => this.kill(), patience);
    this.signal(signal);
    return this.ended;
  }

  /** Ends the tree at once, with no cleanup. */
  kill(): void {
    this.signal('SIGKILL');
    this.forgetTree();
    if (this.process.exitCode !== null || this.process.signalCode !== null) this.closePipesSoon();
  }

  private send(signal: NodeJS.Signals | 0): void {
    try {
      if (this.target !== undefined) kill(this.target, signal);
    } catch {
      this.forgetTree();
    }
  }

  private forgetTree(): void {
    this.target = undefined;
    clearTimeout(this.stopTimer);
    this.guard?.kill('SIGKILL');
  }

  private awaitEnd(resolve: (exit: Exit) => void): void {
    let error: Error | undefined;
    this.process.on('error', (reason) => (error ??= reason));
    this.process.once('exit', () => {
      // The id of a group stays taken while the group has a member. That of a process is free from now on.
      if (this.leadsGroup) this.send(0);
      else this.forgetTree();
      // A shell ends at the first signal, while its command may still be cleaning up. That command holds the pipes.
      const isCleaningUp = this.target !== undefined && this.stopTimer !== undefined;
      if (!isCleaningUp) this.kill();
    });
    this.process.once('close', (code, signal) => {
      this.signal('SIGKILL');
      this.forgetTree();
      children.delete(this);
      if (children.size === 0) listeners.remove('exit', killChildren);
      resolve({ code, signal, error });
    });
  }

  private closePipesSoon(): void {
    const close = (): void => this.process.stdio?.forEach((pipe) => pipe?.destroy());
    // Node reads pipes between its timers and its immediates, so nothing is lost even if this process was busy.
    setTimeout(() => setImmediate(close), DRAIN_TIME).unref();
  }
}

function startGuard(group: number): ChildProcess {
  const args = ['-c', GUARD, 'guard', String(group)];
  // A system with no shell does without the guard.
  return processes()
    .spawn('/bin/sh', args, { stdio: ['pipe', 'ignore', 'ignore'], detached: true })
    .on('error', () => {});
}

/** The exit code by which a shell reports that a signal ended a process. */
export function codeOfSignal(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** The child's end as a shell would report it. Throws if the child could not be started. */
export function exitCodeOf({ code, signal, error }: Exit): number {
  if (error) throw error;
  return signal ? codeOfSignal(signal) : (code ?? 1);
}
