// One worker, as an operating system's process.
import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Duplex, Readable } from 'node:stream';
import { clearTimeout, kill, listeners, setTimeout, workingDirectory } from '../../steps/platform';
import { workerVariables } from '../../steps/running/worker-number';
import { addSecrets } from '../../steps/secrets/environment';
import { Channel } from './channel';
import { CHANNEL_FD, STATUS_FD, type FromWorker, type Status, type ToWorker } from './protocol';
import { readStatus } from './status';

export interface Exit {
  code: number | null;
  signal: string | null;
  /** The end of what it wrote straight to its standard error, as Node does when it crashes. */
  lastWords: string;
}

export interface ChildListener {
  received(message: FromWorker): void;
  /** After each group of messages. */
  caughtUp(): void;
  exited(exit: Exit): void;
}

/** In a group of its own, a worker can be ended together with whatever its tests have started. */
const HAS_GROUPS = process.platform !== 'win32';
/** In milliseconds. A process that has left the group may hold the worker's output open for ever. */
const OUTPUT_PATIENCE = 500;

/**
 * A main process that is killed can end no worker, and a worker in an endless loop cannot notice. This shell waits for
 * a pipe from the main process to close. The worker then has a second to clean up. Windows ends children by itself.
 */
const GUARD = 'read line; sleep 1; kill -s KILL -- "-$1"';

const alive = new Set<Child>();

function killAll(): void {
  for (const child of alive) child.kill();
}

export class Child {
  private readonly process: ChildProcess;
  private readonly guard: ChildProcess | undefined;
  private readonly channel: Channel<ToWorker, FromWorker>;
  private readonly statusFile = openScratchFile();
  private latest: Status | undefined = undefined;
  private lastWords = '';
  private listener: ChildListener | undefined = undefined;
  /** What has happened before anyone listened. A worker may be started while the main process is still loading. */
  private readonly backlog: ((listener: ChildListener) => void)[] = [];

  /** @param args those of Node */
  constructor(
    readonly number: number,
    args: string[],
    variables: NodeJS.ProcessEnv,
  ) {
    const stdio: StdioOptions = Array.from({ length: STATUS_FD + 1 }, () => 'ignore');
    Object.assign(stdio, { 1: 'pipe', 2: 'pipe', [CHANNEL_FD]: 'pipe', [STATUS_FD]: this.statusFile });
    const env = { ...variables, ...workerVariables(number) };
    this.process = spawn(process.execPath, args, {
      cwd: workingDirectory(),
      env,
      stdio,
      detached: HAS_GROUPS,
    });
    if (HAS_GROUPS && this.process.pid) {
      const guard = ['-c', GUARD, 'guard', String(this.process.pid)];
      this.guard = spawn('/bin/sh', guard, { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
      this.guard.on('error', () => {});
    }
    if (alive.size === 0) listeners.add('exit', killAll);
    alive.add(this);

    const pipe = this.process.stdio[CHANNEL_FD] as Duplex;
    const receive = (message: FromWorker): void => {
      if (message.is === 'status') this.noteStatus(message.status);
      else if (message.is === 'secrets') addSecrets(message.secrets);
      else this.tell((listener) => listener.received(message));
    };
    this.channel = new Channel(pipe, receive, () => this.listener?.caughtUp());
    this.forward('stdout');
    this.forward('stderr');
    this.awaitExit();
  }

  listen(listener: ChildListener): void {
    this.listener = listener;
    for (const event of this.backlog.splice(0)) event(listener);
  }

  send(message: ToWorker): void {
    this.channel.send(message);
  }

  status(): Status | undefined {
    if (alive.has(this)) this.noteStatus(readStatus(this.statusFile));
    return this.latest;
  }

  /** Ends the worker and all that it has started, at once. */
  kill(): void {
    const { pid } = this.process;
    if (!alive.has(this) || !pid) return;
    try {
      kill(HAS_GROUPS ? -pid : pid, 'SIGKILL');
    } catch {
      // Nothing of the group is left.
    }
    this.guard?.kill('SIGKILL');
  }

  private tell(event: (listener: ChildListener) => void): void {
    if (this.listener) event(this.listener);
    else this.backlog.push(event);
  }

  private noteStatus(status: Status | undefined): void {
    if (status && status.count > (this.latest?.count ?? 0)) this.latest = status;
  }

  /** What does not go through the worker's `process.stdout.write`, such as the output of a program that a test starts. */
  private forward(stream: 'stdout' | 'stderr'): void {
    const source = this.process[stream] as Readable;
    let rest = '';
    const pass = (text: string): void => {
      if (!text) return;
      // An inspector's address must be shown at once, and so must what is printed while files load.
      if (!this.listener) return void process[stream].write(text);
      this.listener.received({ is: 'output', stream, text });
      this.listener.caughtUp();
    };
    source.setEncoding('utf8').on('data', (text: string) => {
      if (stream === 'stderr') this.lastWords = (this.lastWords + text).slice(-20_000);
      // Whole lines, so that those of two workers do not mix.
      const end = text.lastIndexOf('\n') + 1;
      if (end > 0) pass(rest + text.slice(0, end));
      rest = (end > 0 ? '' : rest) + text.slice(end);
    });
    source.on('end', () => pass(rest));
  }

  private awaitExit(): void {
    const child = this.process;
    let timer: NodeJS.Timeout | undefined;
    child.on('error', (error) => (this.lastWords += error.message));
    child.once('exit', () => {
      this.kill();
      timer = setTimeout(
        () => [child.stdout, child.stderr].forEach((stream) => stream?.destroy()),
        OUTPUT_PATIENCE,
      );
    });
    // By now, every message has been read.
    child.once('close', (code, signal) => {
      clearTimeout(timer);
      this.status();
      closeSync(this.statusFile);
      alive.delete(this);
      if (alive.size === 0) listeners.remove('exit', killAll);
      this.tell((listener) => listener.exited({ code, signal, lastWords: this.lastWords }));
    });
  }
}

/** A file with no name, which goes when its last user closes it. */
function openScratchFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'fredastaire-'));
  const fd = openSync(join(folder, 'status'), 'w+');
  try {
    rmSync(folder, { recursive: true });
  } catch {
    // Some file systems keep a file that is open.
  }
  return fd;
}
