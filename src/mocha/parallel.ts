// What passes between the main process of a parallel run and its workers.
import type { ChildProcess } from 'node:child_process';
import { fieldOf } from '../../steps/errors';
import { kill, setImmediate } from '../../steps/platform';
import { requireMembers } from './members';
import { makeSendable } from './sendable';
import { endOfWorkerIn } from './worker-end';

const MESSAGE_EVENT = 'fredastaire message';
const SECRETS_EVENT = 'fredastaire secrets';

/** Private: what a worker's Mocha hands its callback. The main process emits each event on its own runner. */
export interface WorkerResult {
  events?: object[];
  failureCount?: number;
}

/** Adds a message to a file's events. It is the only way out of a worker for a file with no test. */
export function sendMessage(result: WorkerResult, message: object): void {
  result.events?.push(eventOf(MESSAGE_EVENT, message));
}

/** They come before a file's other events, which the main process prints. It has not loaded that file. */
export function sendSecrets(result: WorkerResult, secrets: string[]): void {
  if (secrets.length > 0) result.events?.unshift(eventOf(SECRETS_EVENT, secrets));
}

function eventOf(eventName: string, content: object): object {
  // As text, since Mocha rewrites what it finds in the objects of an event. A reporter may ask for the id.
  return { eventName, data: { __mocha_id__: eventName, json: JSON.stringify(content) }, serialize() {} };
}

export function onSecrets(runner: Mocha.Runner, listener: (secrets: string[]) => void): void {
  runner.on(SECRETS_EVENT, ({ json }: { json: string }) => listener(JSON.parse(json) as string[]));
}

export function onMessage<Message>(runner: Mocha.Runner, listener: (message: Message) => void): void {
  runner.on(MESSAGE_EVENT, ({ json }: { json: string }) => listener(JSON.parse(json) as Message));
}

/** In a worker: one error that JSON cannot carry would lose the results of the whole file. */
export function makeErrorsSendable(runner: Mocha.Runner): () => void {
  const errors = new Set<Error>();
  const collect = (_runnable: unknown, error: Error): unknown => errors.add(error);
  runner.on('fail', collect).on('retry', collect);
  return () => errors.forEach(makeSendable);
}

/** Private: Mocha's pool, and the one of the package `workerpool` inside it. */
interface Pool {
  terminate(force?: boolean): Promise<unknown>;
  _pool: { workers: { worker: ChildProcess | null }[] };
}

/** What can happen to a worker when it has no file, and so is in no file's events. */
export interface WorkerListener {
  crashed(exitCode: number): void;
  failedAtEnd(what: string, error: Error): void;
}

/** The workers of a parallel runner that has not begun. Left to itself it kills them on SIGINT, and exits 0. */
export class Workers {
  private pool: Pool | undefined = undefined;
  private isEnding = false;
  private readonly known = new WeakSet<ChildProcess>();
  private readonly reported = new Set<string | undefined>();

  constructor(
    runner: Mocha.Runner,
    private readonly listener: WorkerListener,
  ) {
    requireMembers('Runner', runner, ['_bindSigIntListener']);
    // Private: the only place where the runner shows its pool. It takes the result off the process in the end.
    Reflect.set(runner, '_bindSigIntListener', (pool: Pool) => {
      requireMembers('Pool', pool, ['_pool']);
      this.pool = pool;
      const terminate = pool.terminate.bind(pool);
      pool.terminate = (force) => {
        this.isEnding = true;
        return terminate(force);
      };
      // The runner starts its workers next.
      setImmediate(() => this.followChildren());
      return () => {};
    });
    // The pool replaces a worker that has died.
    runner.on(MESSAGE_EVENT, () => this.followChildren());
  }

  /** Drops the files that wait, and has each worker stop its own. */
  interrupt(signal: NodeJS.Signals): void {
    this.signal(signal);
    // The pool answers only its latest caller, so a second call would leave the runner waiting for ever.
    if (!this.isEnding) this.pool?.terminate().catch(() => {});
  }

  kill(): void {
    this.signal('SIGKILL');
  }

  private signal(signal: NodeJS.Signals): void {
    // `child.kill()` would mark the child as killed, and the pool would then not wait for it.
    for (const { pid } of this.children()) {
      try {
        if (pid) kill(pid, signal);
      } catch {
        // It has ended already.
      }
    }
  }

  private followChildren(): void {
    for (const child of this.children()) {
      if (this.known.has(child)) continue;
      this.known.add(child);
      // The pool takes no notice of a worker that crashes between files.
      child.prependOnceListener('exit', (code) => code && this.listener.crashed(code));
      child.on('message', (message) => {
        const end = endOfWorkerIn(message);
        if (!end) return;
        // The pool would send SIGTERM to a worker that takes more than a second to end.
        child.kill = () => true;
        for (const error of end.errors) {
          // Every worker runs the same code, and one report of its error is enough.
          if (this.reported.has(error.stack)) continue;
          this.reported.add(error.stack);
          this.listener.failedAtEnd(end.what, Object.assign(new Error(), error));
        }
      });
    }
  }

  private children(): ChildProcess[] {
    return this.pool?._pool.workers.flatMap(({ worker }) => worker ?? []) ?? [];
  }
}

/** Whether a file gave no results because its worker, or the pool, had ended. */
export function isLostWorker(error: unknown): boolean {
  return /^(Workerpool Worker|Worker|Pool) terminated|EPIPE|Channel closed/i.test(
    String(fieldOf(error, 'message')),
  );
}
