// In the main process: one worker, as a process of the operating system.
import type { StdioOptions } from 'node:child_process';
import { closeSync, openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { builtInModule, workingDirectory } from '../../steps/platform';
import { workerVariables } from '../../steps/running/worker-number';
import { addSecrets } from '../../steps/secrets/environment';
import { Child } from '../process/child';
import {
  Channel,
  FROM_WORKER_FD,
  STATUS_FD,
  TO_WORKER_FD,
  type FromWorker,
  type Status,
  type ToWorker,
} from './protocol';
import { readStatus } from './watchdog';

export interface Exit {
  code: number | null;
  signal: string | null;
  /** The end of what it wrote straight to its standard error, as Node does when it crashes. */
  lastWords: string;
}

export interface WorkerListener {
  received(message: Exclude<FromWorker, { type: 'status' | 'secrets' }>): void;
  /** After each group of messages. */
  caughtUp(): void;
  exited(exit: Exit): void;
}

export class WorkerProcess {
  private readonly child: Child;
  private readonly channel: Channel<ToWorker, FromWorker>;
  private readonly statusFile = openScratchFile();
  private latest: Status | undefined = undefined;
  private hasEnded = false;
  private lastWords = '';
  private listener: WorkerListener | undefined = undefined;
  /** What has happened before anyone listened. A worker may be started while the main process is still loading. */
  private readonly backlog: ((listener: WorkerListener) => void)[] = [];

  /** @param args those of Node */
  constructor(
    readonly number: number,
    args: string[],
    variables: NodeJS.ProcessEnv,
  ) {
    const stdio: StdioOptions = Array.from({ length: STATUS_FD + 1 }, () => 'ignore');
    Object.assign(stdio, {
      1: 'pipe',
      2: 'pipe',
      [TO_WORKER_FD]: 'pipe',
      [FROM_WORKER_FD]: 'pipe',
      [STATUS_FD]: this.statusFile,
    });
    const env = { ...variables, ...workerVariables(number) };
    this.child = new Child(process.execPath, args, { cwd: workingDirectory(), env, stdio });

    const receive = (message: FromWorker): void => {
      if (message.type === 'status') this.noteStatus(message.status);
      // These cannot wait for a listener, since the worker's output does not.
      else if (message.type === 'secrets') addSecrets(message.secrets);
      else this.tell((listener) => listener.received(message));
    };
    const pipes = this.child.process.stdio;
    this.channel = new Channel(
      pipes[FROM_WORKER_FD] as Readable,
      pipes[TO_WORKER_FD] as Writable,
      receive,
      () => this.listener?.caughtUp(),
    );
    this.forward('stdout');
    this.forward('stderr');

    // By then, every message has been read.
    void this.child.ended.then(({ code, signal, error }) => {
      this.status();
      this.hasEnded = true;
      closeSync(this.statusFile);
      this.tell((listener) =>
        listener.exited({ code, signal, lastWords: this.lastWords + (error?.message ?? '') }),
      );
    });
  }

  listen(listener: WorkerListener): void {
    this.listener = listener;
    for (const event of this.backlog.splice(0)) event(listener);
  }

  send(message: ToWorker): void {
    this.channel.send(message);
  }

  status(): Status | undefined {
    if (!this.hasEnded) this.noteStatus(readStatus(this.statusFile));
    return this.latest;
  }

  /** Ends the worker and all that it has started, at once. */
  kill(): void {
    this.child.kill();
  }

  private tell(event: (listener: WorkerListener) => void): void {
    if (this.listener) event(this.listener);
    else this.backlog.push(event);
  }

  private noteStatus(status: Status | undefined): void {
    if (status && status.count > (this.latest?.count ?? 0)) this.latest = status;
  }

  /** What does not go through the worker's `process.stdout.write`, such as the output of a program that a test starts. */
  private forward(stream: 'stdout' | 'stderr'): void {
    const source = this.child.process[stream] as Readable;
    let rest = '';
    const pass = (text: string): void => {
      if (!text) return;
      // An inspector's address must be shown at once, and so must what is printed while files load.
      if (!this.listener) return void process[stream].write(text);
      this.listener.received({ type: 'output', stream, text });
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
}

/** A file with no name, which goes when its last user closes it. */
function openScratchFile(): number {
  // It has no folder of its own, since Windows may refuse to remove one while the file is open.
  const path = join(tmpdir(), `fredastaire-${builtInModule('node:crypto').randomUUID()}`);
  const fd = openSync(path, 'wx+', 0o600);
  try {
    unlinkSync(path);
  } catch {
    // Some file systems keep a file that is open.
  }
  return fd;
}
