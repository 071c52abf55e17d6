import { isOwnCode, PLUMBING, stackText } from './user-files';

export { isOwnCode };

/**
 * Reading a stack may throw: V8 formats it on first read, and a library for source maps may then meet a mocked `fs`.
 */
function stackOf(error: { stack?: unknown }): string {
  try {
    return stackText(error);
  } catch {
    return '';
  }
}

/** The lines of a stack that follow its message. A message may itself hold lines that look like frames. */
export function splitStack(error: { message?: string; stack?: unknown }): { head: string; frames: string[] } {
  const stack = stackOf(error);
  const message = error.message ?? '';
  const start = stack.indexOf(message);
  const from = start < 0 ? 0 : start + message.length;
  const offset = stack.slice(from).search(/\n\s+at /);
  if (offset < 0) return { head: stack, frames: [] };
  return { head: stack.slice(0, from + offset), frames: stack.slice(from + offset + 1).split('\n') };
}

/** The frames of an error that are in the user's code or libraries: none of ours, Mocha's or Node's. */
export function framesOf(error: { message?: string; stack?: unknown }): string[] {
  return splitStack(error).frames.filter((line) => !isOwnCode(line) && !PLUMBING.test(line));
}

/** Mocha takes its own frames out of a stack, but on Windows not those of its ES modules, which have forward slashes. */
function isHidden(frame: string): boolean {
  return isOwnCode(frame) || /file:\/\/\/[a-z]:.*\/node_modules\/mocha\//i.test(frame);
}

/** Takes our frames out of an error and its causes, in place, as Mocha does with its own. */
export function dropOwnFrames(thrown: unknown): void {
  const seen = new Set<unknown>();
  try {
    for (let error = thrown; error instanceof Error && !seen.has(error); error = error.cause) {
      seen.add(error);
      if (seen.size > 100) return;
      const { head, frames } = splitStack(error);
      if (frames.some(isHidden)) {
        Reflect.set(error, 'stack', [head, ...frames.filter((f) => !isHidden(f))].join('\n'));
      }
    }
  } catch {
    // An error that cannot be read keeps its frames.
  }
}
