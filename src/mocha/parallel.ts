// What passes between the main process of a parallel run and its workers.
import type { ChildProcess } from 'node:child_process';
import { fieldOf } from '../../steps/errors';
import { kill, setImmediate } from '../../steps/platform';
import { requireMembers } from './members';
import { endOfWorkerIn } from './worker-end';

const MESSAGE_EVENT = 'fredastaire message';

/** Private: what a worker's Mocha hands its callback. The main process emits each event on its own runner. */
export interface WorkerResult {
  events?: object[];
  failureCount?: number;
}

/**
 * Adds two messages to a file's events: one before all of them, and one after. It is the only way out of a worker for a
 * file with no test.
 */
export function sendMessages(result: WorkerResult, first: object, last: object): void {
  result.events?.unshift(eventOf(first));
  result.events?.push(eventOf(last));
}

function eventOf(message: object): object {
  // As text, since Mocha rewrites what it finds in the objects of an event. A reporter may ask for the id.
  const data = { __mocha_id__: MESSAGE_EVENT, json: JSON.stringify(message) };
  return { eventName: MESSAGE_EVENT, data, serialize() {} };
}

export function onMessage<Message>(runner: Mocha.Runner, listener: (message: Message) => void): void {
  runner.on(MESSAGE_EVENT, ({ json }: { json: string }) => listener(JSON.parse(json) as Message));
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
    // On Windows a signal would kill them with no cleanup. There they get the console's Ctrl-C, or else end their files.
    if (process.platform !== 'win32') this.signal(signal);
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
