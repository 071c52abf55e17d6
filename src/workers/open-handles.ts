// A module may open a server or a timer when it is imported, for an `after` hook to close. Every process of a run with
// workers imports that module, and only some run that hook. The others must end all the same.
import { exit, now, setTimeout } from '../../steps/platform';

/** In milliseconds. A timer that a test has left behind cannot be told from one of an import, and gets this long to fire. */
const LEAST_WAIT = 500;
const INTERVAL = 50;

export class OpenHandles {
  private readonly list = process.getActiveResourcesInfo.bind(process);
  private ofImports: string[] | undefined = undefined;

  /** Call it as late as can be, before any hook or test has run in this process. Only the first call counts. */
  noteImports(): void {
    this.ofImports ??= this.list();
  }

  /** For an import that comes later. Call the function that it returns when that has ended. */
  watchImport(): () => void {
    const before = this.list();
    return () => this.ofImports?.push(...without(this.list(), before));
  }

  /**
   * Ends the process once it waits for nothing but what the imports have opened. The process is free to end sooner by itself.
   *
   * @param giveUp ends the process in any case after `giveUp.after` milliseconds, and hears what was still open
   */
  exitWhenNoOtherIsOpen(giveUp?: { after: number; tell(kinds: string[]): void }): void {
    this.noteImports();
    const since = now();
    const check = (): void => {
      const others = without(this.list(), this.ofImports ?? []);
      const isPrinted = process.stdout.writableLength + process.stderr.writableLength === 0;
      if (others.length === 0 && isPrinted) exit();
      if (!giveUp || now() - since < giveUp.after || !isPrinted) {
        return void setTimeout(check, INTERVAL).unref();
      }
      giveUp.tell([...new Set(others)]);
      exit();
    };
    setTimeout(check, LEAST_WAIT).unref();
  }
}

/** Node tells only the kind of each handle, such as `Timeout`. */
function without(kinds: string[], others: string[]): string[] {
  for (const kind of others) if (kinds.includes(kind)) kinds.splice(kinds.indexOf(kind), 1);
  return kinds;
}
