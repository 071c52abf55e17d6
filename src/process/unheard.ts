// Uncaught errors that come while no runner listens. The process lives on after them if the user's application listens.
import { listeners } from '../../steps/platform';
import { shared } from '../../steps/shared';

const state = shared('unheard error', () => ({
  isCollecting: false,
  first: undefined as { error: unknown } | undefined,
  monitor: note,
}));

/** From now on no runner listens, so the first uncaught error is kept. */
export function collectUnheard(): void {
  if (state.isCollecting) return;
  state.isCollecting = true;
  listeners.add('uncaughtExceptionMonitor', state.monitor);
}

export function isCollectingUnheard(): boolean {
  return state.isCollecting;
}

/** Stops collecting. Returns the error that was kept, if any. */
export function takeUnheard(): { error: unknown } | undefined {
  const { first } = state;
  state.isCollecting = false;
  state.first = undefined;
  listeners.remove('uncaughtExceptionMonitor', state.monitor);
  return first;
}

function note(error: unknown): void {
  // An error that a domain takes has been caught.
  if (!process.hasUncaughtExceptionCaptureCallback()) state.first ??= { error };
}
