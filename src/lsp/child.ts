import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Question as LoadQuestion } from '../inspect/ask-mocha';
import { builtFile } from '../inspect/built-files';
import { MARK_VARIABLE, type Answer, type Questions } from '../inspect/editing/types';

export interface LoadOptions extends Pick<LoadQuestion, 'specs' | 'flags'> {
  /** How long a load, or one answer, may take. */
  seconds: number;
}

const SCRIPT = builtFile('inspect/editing/child.js');
const MOST_ERROR_TEXT = 20_000;
const SECONDS_TO_EXIT = 5;

/** The process has ended. The message is what it last wrote to standard error, or that it hung. */
export class ChildEnded extends Error {}

/** One load of a package, in a process of its own. */
export class Child {
  /** Rejects with `ChildEnded` if the package does not load. */
  readonly loaded: Promise<unknown>;
  readonly ended: Promise<void>;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly kill: () => void;
  private readonly waiting: { resolve(value: unknown): void; reject(error: Error): void }[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isLoaded = false;
  private errorText = '';
  private end: ChildEnded | undefined;

  constructor(
    folder: string,
    private readonly options: LoadOptions,
  ) {
    const mark = randomUUID();
    const scratch = mkdtempSync(join(tmpdir(), 'fredastaire-'));
    const question: LoadQuestion = { specs: options.specs, flags: options.flags, needsTests: false };
    this.process = spawn(process.execPath, [SCRIPT, scratch, JSON.stringify(question)], {
      cwd: folder,
      env: { ...process.env, [MARK_VARIABLE]: mark },
      detached: process.platform !== 'win32',
    });
    this.kill = killerOf(this.process.pid, scratch);
    this.process.stdin.on('error', () => {});
    this.process.stdout.setEncoding('utf8').on(
      'data',
      markedLines(mark, (line) => this.take(JSON.parse(line) as Answer)),
    );
    this.process.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.errorText = (this.errorText + text).slice(-MOST_ERROR_TEXT);
    });
    this.ended = new Promise((resolve) => {
      const finish = (): void => {
        this.fail(
          this.errorText.trim() ||
            'The process ended before the project had loaded. Look for process.exit(), or for an await that never ends.',
        );
        rmSync(scratch, { recursive: true, force: true });
        resolve();
      };
      this.process.on('error', (error) => (this.errorText = error.message)).on('close', finish);
      // What the project has started may hold the pipes open, even from outside the process group.
      this.process.on('exit', () => {
        this.kill();
        setTimeout(finish, SECONDS_TO_EXIT * 1000).unref();
      });
    });
    this.loaded = this.nextAnswer();
  }

  ask<Name extends keyof Questions>(
    name: Name,
    ...args: Parameters<Questions[Name]>
  ): Promise<ReturnType<Questions[Name]>> {
    if (this.end) return Promise.reject(this.end);
    this.process.stdin.write(`${JSON.stringify([name, ...args])}\n`);
    return this.nextAnswer() as Promise<ReturnType<Questions[Name]>>;
  }

  /** A loaded child answers what it has been asked, and then exits. Any other is killed. */
  stop(): Promise<void> {
    this.process.stdin.end();
    const timer = setTimeout(this.kill, this.isLoaded ? SECONDS_TO_EXIT * 1000 : 0);
    return this.ended.then(() => clearTimeout(timer));
  }

  private nextAnswer(): Promise<unknown> {
    if (this.waiting.length === 0) this.startTimer();
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  private take({ value, error }: Answer): void {
    this.isLoaded = true;
    this.errorText = '';
    const asker = this.waiting.shift();
    clearTimeout(this.timer);
    if (this.waiting.length > 0) this.startTimer();
    if (error === undefined) asker?.resolve(value);
    else asker?.reject(new Error(error));
  }

  private startTimer(): void {
    const { seconds } = this.options;
    this.timer = setTimeout(() => {
      this.fail(
        this.isLoaded
          ? `Matching a step took over ${seconds} s. Look for a matcher or a RegExp that never ends.`
          : `Loading took over ${seconds} s. Look for an endless loop or await, or raise --load-timeout.`,
      );
      this.kill();
    }, seconds * 1000);
  }

  private fail(message: string): void {
    clearTimeout(this.timer);
    this.end ??= new ChildEnded(message);
    for (const asker of this.waiting.splice(0)) asker.reject(this.end);
  }
}

/** Takes the pieces of a stream, and passes on the lines that start with the mark. It keeps nothing of the others. */
function markedLines(mark: string, listener: (line: string) => void): (text: string) => void {
  let rest = '';
  return (text) => {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    if (!mark.startsWith(rest.slice(0, mark.length))) rest = '-';
    for (const line of lines) if (line.startsWith(mark)) listener(line.slice(mark.length));
  };
}

/**
 * A function that ends a process and all that it has started. A child in an endless loop cannot notice that the
 * server was killed. So a shell waits beside it for the end of a pipe, which comes however the server ends. On
 * Windows, Node ends its children by itself.
 */
function killerOf(pid: number | undefined, scratch: string): () => void {
  if (pid === undefined) return () => {};
  if (process.platform === 'win32') {
    return () =>
      void spawn('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' }).on('error', () => {});
  }
  const script = 'read line; kill -s KILL -- "-$0"; rm -rf "$1"';
  const guard = spawn('/bin/sh', ['-c', script, String(pid), scratch], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return () => guard.stdin.destroy();
}
