// A try of `eventually`, or a fixture, may be given up while its hook or test goes on. So it has a signal of its own.
import { allowManyListeners, NativeAbortController } from '../platform';
import type { Frame } from './frame';

export class TrySignal {
  private controller: AbortController | undefined = undefined;
  private reason: unknown = undefined;

  /**
   * @param step the frame that makes the try
   * @param follows whether to abort when the signal of that frame does, for this reason
   */
  constructor(
    private readonly step: Frame,
    part: Frame,
    private readonly follows: (reason: unknown) => boolean = () => true,
  ) {
    part.ownSignal = this;
  }

  get isRead(): boolean {
    return this.controller !== undefined;
  }

  read(): AbortSignal {
    if (this.controller) return this.controller.signal;
    this.controller = new NativeAbortController();
    const outer = signalOf(this.step);
    const follow = (): unknown => this.follows(outer.reason) && this.abort(outer.reason);
    outer.addEventListener('abort', follow);
    if (this.reason) this.abort(this.reason);
    else if (outer.aborted) follow();
    return this.controller.signal;
  }

  abort(reason: unknown): void {
    this.reason ??= reason;
    this.controller?.abort(this.reason);
  }
}

/** The signal of the try that a frame is in, or else that of its hook, test or script. */
export function signalOf(innermost: Frame): AbortSignal {
  let frame: Frame | undefined = innermost;
  while (frame && !frame.ownSignal) frame = frame.parent;
  const signal = frame?.ownSignal?.read() ?? innermost.root.signal;
  // All the targets of `across` share it.
  allowManyListeners(signal);
  return signal;
}
