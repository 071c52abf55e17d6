// Which step a piece of code belongs to. A browser has no AsyncLocalStorage, so that is known only until the step's first
// `await`. After that it is inferred: the code belongs to the innermost step that is running. Where several steps run at
// once, it belongs to the frame that they all run under.
import type { Storage } from '../../../steps/platform';
import type { Frame } from '../../../steps/running/frame';
import { shared } from '../../../steps/shared';

interface Entry {
  frame: Frame;
  /** Its parent. For a script, which has none, the frame that started the script. */
  outer: Frame | undefined;
  /** False until the code that started it has returned. That code may go on to start a sibling. */
  mayHaveResumed: boolean;
  /** Whether its parent was inferred. */
  isInferred: boolean;
}

const state = shared('running frames', () => ({
  /** The frames that may still be running. Those that have ended are removed later. */
  entries: new Map<Frame, Entry>(),
  /** Set while the synchronous part of a frame runs. */
  known: undefined as { frame: Frame | undefined } | undefined,
}));

const resolved = (async () => {})();

export const frameStorage: Storage<Frame> = {
  getStore: () => (state.known ? state.known.frame : inferFrame()),

  run(frame, body, argument) {
    const { known } = state;
    const entry = frame && enter(frame);
    state.known = { frame };
    try {
      const result = body(argument);
      if (entry) follow(entry, result);
      return result;
    } finally {
      state.known = known;
    }
  },

  disable: () => state.entries.clear(),
};

/** Forgets the steps that are still running, and says whether there were any. Ask it when their caller has failed. */
export function takeStepsLeftRunning(): boolean {
  const wereAny = [...state.entries.keys()].some(({ running }) => running);
  state.entries.clear();
  return wereAny;
}

function enter(frame: Frame): Entry {
  const outer = frame.parent ?? frameStorage.getStore();
  // The parts of a step, such as the targets of `across`, are handed their parent. Only `step()` has to find it.
  const entry = { frame, outer, mayHaveResumed: false, isInferred: frame.isUnawaited && !state.known };
  state.entries.set(frame, entry);
  // Queued before the frame's own code runs, and so before anything that this code awaits.
  void resolved.then(() => {
    entry.mayHaveResumed = true;
    if (!frame.running) state.entries.delete(frame);
  });
  return entry;
}

/** Our handler of the promise runs before the engine's, which fails a frame whose children are still running. */
function follow({ frame }: Entry, result: unknown): void {
  // Only a native promise is followed. Calling `then` might start a request again, or mark a `step()` as awaited.
  if (
    typeof result !== 'object' ||
    !result ||
    Object.getPrototypeOf(result) !== Object.getPrototypeOf(resolved)
  ) {
    return;
  }
  const ignore = (): void => {};
  (result as Promise<unknown>).then(() => handOverInferredChildren(frame), ignore);
}

/**
 * A child's parent may only have been inferred. If that parent ends first, its caller may really have started both, so
 * the child is moved to the caller.
 */
function handOverInferredChildren(frame: Frame): void {
  const { parent } = frame;
  if (!parent) return;
  for (const child of frame.open ?? []) {
    const entry = state.entries.get(child);
    // If the step was awaited and its child was not, an `await` is probably missing. The child stays, so that this is
    // reported.
    if (!entry?.isInferred || !child.running || (child.isUnawaited && !frame.isUnawaited)) continue;
    frame.open?.delete(child);
    (parent.open ??= new Set()).add(child);
    Object.assign(child, { parent });
    entry.outer = parent;
  }
}

function inferFrame(): Frame | undefined {
  const live = new Map<Frame | undefined, Entry>();
  for (const [frame, entry] of state.entries) {
    if (!frame.running) state.entries.delete(frame);
    else if (entry.mayHaveResumed && !frame.abandoned) live.set(frame, entry);
  }
  const childrenOf = new Map<Frame | undefined, Frame[]>();
  for (const { frame, outer } of live.values()) {
    const key = live.has(outer) ? outer : undefined;
    const siblings = childrenOf.get(key);
    if (siblings) siblings.push(frame);
    else childrenOf.set(key, [frame]);
  }
  let found: Frame | undefined;
  for (let next = childrenOf.get(undefined); next?.length === 1; next = childrenOf.get(found)) [found] = next;
  return found;
}
