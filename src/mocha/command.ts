// What can be told of the process when it is Mocha's own command.
import { messageOf } from '../../steps/errors';
import { exit, listeners, printError } from '../../steps/platform';
import { shared } from '../../steps/shared';

/** The script and the arguments that the process was started with. A second copy of the package may load after `process.argv` has changed. */
export const commandLine = shared('command line', () => process.argv.slice(1));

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

/**
 * Whether this is a process of Mocha's that will load the tests itself. Until the command has read its options, it
 * may yet start a second process for that. A preload of Node's, and a configuration file, run before then.
 */
export function hasReadItsOptions(): boolean {
  if (isWorkerProcess() || isChildOfCommand()) return true;
  if (!isMochaCommand()) return false;
  const isReader = (file: string | null): boolean => /[\\/]lib[\\/]cli[\\/]options\.c?js$/.test(file ?? '');
  return Object.keys(require.cache).some(isReader) && !callingFiles(Infinity).some(isReader);
}

/** While an interface binds: whether the command is binding it, and so will run it. A program need not. */
export function isBoundByCommand(): boolean {
  const files = callingFiles(13);
  const caller = files.slice(
    files.findLastIndex((file) => /[\\/]lib[\\/]mocha\.c?js$/.test(file ?? '')) + 1,
  )[0];
  return /[\\/]lib[\\/]cli[\\/]run\.c?js$/.test(caller ?? '');
}

function callingFiles(limit: number): (string | null)[] {
  const { stackTraceLimit } = Error;
  const format: unknown = Reflect.get(Error, 'prepareStackTrace');
  // The bare frames, since formatting them would have a loader read its source maps.
  Error.prepareStackTrace = (_error, frames) => frames.map((frame) => frame.getFileName());
  Error.stackTraceLimit = limit;
  const files = new Error().stack as unknown as (string | null)[];
  Object.assign(Error, { stackTraceLimit, prepareStackTrace: format });
  return files;
}

/** Ends with one line, where Mocha's command would print a stack trace for a small mistake. A program gets the error. */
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
