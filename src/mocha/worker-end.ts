// Work that a worker of --parallel does after its last file.
import { fieldOf, messageOf } from '../../steps/errors';
import { exit, listeners } from '../../steps/platform';

/** Private: what the package `workerpool` sends to a worker that it has no more files for. */
const TERMINATE = '__workerpool-terminate__';

/** A message to the main process. Any such message also asks it to wait for the worker, however long that takes. */
interface EndOfWorker {
  what: string;
  errors: Pick<Error, 'name' | 'message' | 'stack'>[];
}

/**
 * In a worker: has `finish` awaited before the process ends. No run can tell that its file is the worker's last.
 *
 * @param what the title under which the main process reports the errors that `finish` resolves to
 */
export function beforeWorkerEnds(what: string, finish: () => Promise<unknown[]>): void {
  const send = process.send?.bind(process);
  const tell = (errors: unknown[], then = (): void => {}): void => {
    const fredastaire: EndOfWorker = { what, errors: errors.map(plainError) };
    send?.({ fredastaire }, then);
  };
  // The exit code fails the run even if the message is lost.
  const end = (errors: unknown[]): void => tell(errors, () => exit(errors.length > 0 ? 1 : 0));
  let isEnding = false;
  const begin = (): void => {
    if (isEnding) return;
    isEnding = true;
    // The main process hears a worker that replaces a dead one only from its first result on.
    tell([]);
    listeners.add('uncaughtException', (error) => end([error]));
    finish().then(end, (error) => end([error]));
  };

  tell([]);
  const pools = listeners.of('message') as ((...args: unknown[]) => void)[];
  for (const listener of pools) listeners.remove('message', listener);
  listeners.add('message', (message: unknown, handle: unknown) => {
    if (message === TERMINATE) begin();
    else for (const listener of pools) listener(message, handle);
  });
}

/** In the main process: what a message from a worker says of its end, if it is one of those. */
export function endOfWorkerIn(message: unknown): EndOfWorker | undefined {
  return fieldOf(message, 'fredastaire') as EndOfWorker | undefined;
}

function plainError(error: unknown): EndOfWorker['errors'][number] {
  const [name, stack] = [fieldOf(error, 'name'), fieldOf(error, 'stack')];
  const message = messageOf(error);
  return {
    name: typeof name === 'string' ? name : 'Error',
    message,
    stack: typeof stack === 'string' ? stack : `Error: ${message}`,
  };
}
