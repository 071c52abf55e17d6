// Who listens to the process for uncaught errors and rejections: our runners, or the user's code.
import { fieldOf } from '../../steps/errors';
import { listeners, NativePromise } from '../../steps/platform';
import type { OwnMembers, Runner } from '../run/runner-interface';
import type { StrayEvent } from './runs';

const OURS = Symbol.for('fredastaire.listener');

/** Call it before the runner adds its listeners to the process. */
export function markListeners(runner: Runner): void {
  Object.assign(runner.unhandled, { [OURS]: true });
  // A listener that was added with `once` leaves just before it is called, and so may be gone when ours is called.
  if (!listeners.of('removeListener').includes(noteRemoval)) listeners.add('removeListener', noteRemoval);
}

export function isListening({ uncaught, unhandled }: OwnMembers, event: StrayEvent): boolean {
  return listeners.of(event).includes(event === 'uncaughtException' ? uncaught : unhandled);
}

/** The user's listeners for rejections. One that was added with `once` keeps its wrapper. */
export function usersRejectionListeners(): unknown[] {
  return listeners.rawOf('unhandledRejection').filter((each) => !isOfRunner(each));
}

/**
 * A worker of Mocha's `--parallel` takes all listeners off when it ends a file. This puts back the runner's, since a rejection may still be on
 * its way.
 *
 * @param lasting the user's listeners that also come back, unless the user has removed them
 */
export function keepHearingRejections(runner: Runner, lasting: unknown[], endFile: () => void): void {
  const kept = usersRejectionListeners().filter((each) => lasting.includes(each));
  endFile();
  const left = listeners.rawOf('unhandledRejection');
  for (const listener of [...kept, runner.unhandled]) {
    if (!left.includes(listener)) listeners.add('unhandledRejection', listener as () => void);
  }
}

/** Returns a function that puts back the runner's listener for uncaught errors, if the process has that listener now. */
export function rememberListener(runner: OwnMembers): () => void {
  const wasListening = isListening(runner, 'uncaughtException');
  return () => {
    if (!wasListening || isListening(runner, 'uncaughtException')) return;
    listeners.add('uncaughtException', runner.uncaught);
  };
}

/** A listener of the user's may end the process, and then the listeners behind it hear nothing. */
export function hearRejectionsFirst(runner: Runner): void {
  const { unhandled } = runner;
  if (!isListening(runner, 'unhandledRejection')) return;
  listeners.remove('unhandledRejection', unhandled);
  listeners.addFirst('unhandledRejection', unhandled);
}

let hasListenerJustLeft = false;

/** Call it when a rejection has been dealt with. Node may tell of the next one at once. */
export function forgetOnceListener(): void {
  hasListenerJustLeft = false;
}

function noteRemoval(event: string | symbol, listener: unknown): void {
  if (event !== 'unhandledRejection' || isOfRunner(listener)) return;
  hasListenerJustLeft = true;
  // Node runs these before it tells of a rejection, so any other removal is forgotten by then.
  void NativePromise.resolve().then(() => (hasListenerJustLeft = false));
}

/** @param own another listener of ours */
export function doesUserHearRejections(own?: unknown): boolean {
  return (
    hasListenerJustLeft ||
    !listeners.of('unhandledRejection').every((each) => each === own || isOfRunner(each))
  );
}

function isOfRunner(listener: unknown): boolean {
  // A runner of another interface may have left its listener behind.
  return fieldOf(listener, OURS) === true || String(listener).includes('isMochaError');
}
