// What can be told of the process when it is Mocha's own command.
import { messageOf } from '../../steps/errors';
import { exit, listeners, printError } from '../../steps/platform';

/** The script and the arguments that the process was started with. */
export const commandLine = process.argv.slice(1);

const script = commandLine[0] ?? '';

/** Whether the process is Mocha's own command, and not a program that uses Mocha. */
export function isMochaCommand(): boolean {
  // `fredastaire test` becomes that command after this file has loaded.
  return /[\\/]_?mocha(\.js)?$/.test(process.argv[1] ?? script) || isChildOfCommand();
}

/** With `node-option`, the command starts a second process, which runs the tests. */
export function isChildOfCommand(): boolean {
  return /[\\/]lib[\\/]cli[\\/]cli\.c?js$/.test(script);
}

export function isWorkerProcess(): boolean {
  return /[\\/]lib[\\/]nodejs[\\/]worker\.c?js$/.test(script);
}

/** While an interface binds: whether the command is binding it, and so will run it. A program need not. */
export function isBoundByCommand(): boolean {
  const { stackTraceLimit } = Error;
  const format: unknown = Reflect.get(Error, 'prepareStackTrace');
  // The bare frames, since formatting them would have a loader read its source maps.
  Error.prepareStackTrace = (_error, frames) => frames.map((frame) => frame.getFileName());
  Error.stackTraceLimit = 12;
  const files = new Error().stack as unknown as (string | null)[];
  Object.assign(Error, { stackTraceLimit, prepareStackTrace: format });
  const caller = files.slice(
    files.findLastIndex((file) => /[\\/]lib[\\/]mocha\.c?js$/.test(file ?? '')) + 1,
  )[0];
  return /[\\/]lib[\\/]cli[\\/]run\.c?js$/.test(caller ?? '');
}

/** Ends with one line, where Mocha's command would print a stack trace for a slip. A program gets the error. */
export function stopBeforeRun(error: unknown): never {
  if (!isMochaCommand()) throw error;
  printError(`Error: ${messageOf(error)}`);
  return exit(1);
}

/**
 * Under `--watch`, Mocha's own listener ends the process on SIGINT before any cleanup could run. This takes it off,
 * and returns it with a function that puts it back.
 */
export function setAsideWatchListener(): { listener: () => void; restore(): void } | undefined {
  // Private: nothing but its text tells it from the user's.
  const listener = listeners
    .of('SIGINT')
    .find((each) => String(each).includes('[mocha] cleaning up')) as () => void;
  if (!listener) return undefined;
  listeners.remove('SIGINT', listener);
  return { listener, restore: () => void listeners.add('SIGINT', listener) };
}
