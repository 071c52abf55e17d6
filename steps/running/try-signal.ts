// A try of `eventually` may be given up while its hook or test goes on, so it has a signal of its own.
import { allowManyListeners, NativeAbortController } from '../platform';
import { shared } from '../shared';
import type { Frame } from './frame';

const signals = shared('try signals', () => new WeakMap<Frame, TrySignal>());

export class TrySignal {
  private controller: AbortController | undefined = undefined;
  private reason: unknown = undefined;

  /** @param step the frame that makes the try */
  constructor(
    private readonly step: Frame,
    part: Frame,
  ) {
    signals.set(part, this);
  }

  get isRead(): boolean {
    return this.controller !== undefined;
  }

  read(): AbortSignal {
    if (this.controller) return this.controller.signal;
    this.controller = new NativeAbortController();
    const outer = signalOf(this.step);
    outer.addEventListener('abort', () => this.abort(outer.reason));
    if (this.reason || outer.aborted) this.abort(outer.reason);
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
  while (frame && !signals.has(frame)) frame = frame.parent;
  const signal = (frame && signals.get(frame)?.read()) ?? innermost.root.signal;
  // All the targets of `across` share it.
  allowManyListeners(signal);
  return signal;
}
