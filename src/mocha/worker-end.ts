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

/** The last that was added runs first. */
const finishers: { what: string; finish: () => Promise<unknown[]> }[] = [];

/**
 * In a worker: has `finish` awaited before the process ends. No run can tell that its file is the worker's last.
 *
 * @param what the title under which the main process reports the errors that `finish` resolves to
 * @param isLast whether it runs after the others, whenever those were added
 */
export function beforeWorkerEnds(what: string, finish: () => Promise<unknown[]>, isLast = false): void {
  if (finishers.length === 0) awaitEnd();
  finishers.splice(isLast ? 0 : finishers.length, 0, { what, finish });
}

function awaitEnd(): void {
  const send = process.send?.bind(process);
  let what = '';
  let hasFailed = false;
  const tell = (errors: unknown[], then = (): void => {}): void => {
    const fredastaire: EndOfWorker = { what, errors: errors.map(plainError) };
    hasFailed ||= errors.length > 0;
    send?.({ fredastaire }, then);
  };
  // The exit code fails the run even if the message is lost.
  const end = (errors: unknown[]): void => tell(errors, () => exit(hasFailed ? 1 : 0));
  let isEnding = false;
  const begin = async (): Promise<void> => {
    if (isEnding) return;
    isEnding = true;
    // The main process hears a worker that replaces a dead one only from its first result on.
    tell([]);
    listeners.add('uncaughtException', (error) => end([error]));
    for (let next = finishers.pop(); next; next = finishers.pop()) {
      what = next.what;
      tell(await next.finish().catch((error: unknown) => [error]));
    }
    end([]);
  };

  tell([]);
  const pools = listeners.of('message') as ((...args: unknown[]) => void)[];
  for (const listener of pools) listeners.remove('message', listener);
  listeners.add('message', (message: unknown, handle: unknown) => {
    if (message === TERMINATE) void begin();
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
