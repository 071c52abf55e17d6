// What passes between the main process of a parallel run and its workers.
import type { ChildProcess } from 'node:child_process';
import { fieldOf } from '../../steps/errors';
import { kill } from '../../steps/platform';
import { requireMembers } from './members';
import { makeSendable } from './sendable';

const MESSAGE_EVENT = 'fredastaire message';

/** Private: what a worker's Mocha hands its callback. The main process emits each event on its own runner. */
export interface WorkerResult {
  events?: object[];
  failureCount?: number;
}

/** Adds a message to a file's events. It is the only way out of a worker for a file with no test. */
export function sendMessage(result: WorkerResult, message: object): void {
  // As text, since Mocha rewrites what it finds in the objects of an event. A reporter may ask for the id.
  const data = { __mocha_id__: MESSAGE_EVENT, json: JSON.stringify(message) };
  result.events?.push({ eventName: MESSAGE_EVENT, data, serialize() {} });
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

/** The workers of a parallel runner that has not begun. Left to itself it kills them on SIGINT, and exits 0. */
export class Workers {
  private pool: Pool | undefined = undefined;
  private readonly known = new WeakSet<ChildProcess>();

  constructor(runner: Mocha.Runner) {
    requireMembers('Runner', runner, ['_bindSigIntListener']);
    // Private: the only place where the runner shows its pool. It takes the result off the process in the end.
    Reflect.set(runner, '_bindSigIntListener', (pool: Pool) => {
      requireMembers('Pool', pool, ['_pool']);
      this.pool = pool;
      return () => {};
    });
  }

  /** Drops the files that wait, and has each worker stop its own. */
  interrupt(signal: NodeJS.Signals): void {
    this.signal(signal);
    this.pool?.terminate().catch(() => {});
  }

  signal(signal: NodeJS.Signals): void {
    // `child.kill()` would mark the child as killed, and the pool would then not wait for it.
    for (const { pid } of this.children()) {
      try {
        if (pid) kill(pid, signal);
      } catch {
        // It has ended already.
      }
    }
  }

  /** The pool takes no notice of a worker that crashes between files. */
  onCrash(listener: () => void): void {
    for (const child of this.children()) {
      if (this.known.has(child)) continue;
      this.known.add(child);
      child.prependOnceListener('exit', (code) => code && listener());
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
