import { resolve } from '../matching/lookup';
import { isPromise, NativePromise } from '../platform';
import { captureSite } from '../site';
import type { Untyped } from '../types/declared';
import { checkText, type StepUse } from '../use';
import { announceCalledStep } from './called-steps';
import { callerFor } from './context';
import { Frame, keepOpen } from './frame';
import { runStep } from './run-step';
import { noteOrigin } from './within';

/** A promise that knows whether anyone has waited for it: `await` calls `then` on a subclass. */
class StepPromise extends NativePromise<unknown> {
  onObserved: (() => void) | undefined;

  static override get [Symbol.species](): PromiseConstructor {
    return NativePromise;
  }

  override then<A, B>(
    onValue?: ((value: unknown) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.onObserved?.();
    return super.then(onValue, onError);
  }
}

/**
 * Runs a step from another step, a hook or a test, and resolves to its result. A caller that ends before the
 * step does fails.
 *
 * @example
 * addSteps({ 'a signed-in user': async () => { await step('a user'); await step('the user signs in'); } });
 */
export function step<Result = Untyped>(text: string, data?: unknown): Promise<Result> {
  const caller = callerFor('step() was called', 'In a describe, use given() or when().');
  const use: StepUse = { keyword: '', text, data, site: captureSite(step), asserts: false };
  const frame = new Frame(caller.scope, caller, use);
  frame.isUnawaited = true;

  const promise = new StepPromise((fulfil, reject) => {
    const failed = (error: Error): void => {
      frame.error = error;
      // The caller reports this failure, or has failed already. So mark the rejection as handled, or it would fail
      // another test.
      if (caller.running || frame.abandoned) {
        void NativePromise.resolve().then(() =>
          NativePromise.prototype.then.call(promise, undefined, () => {}),
        );
      }
      if (caller.running && frame.isUnawaited) keepOpen(caller, frame);
      reject(error);
    };
    try {
      checkText('step', text, use.site);
      announceCalledStep(use, caller);
      const result = runStep(caller, use, resolve(use, caller.root.tagsOf), frame);
      if (isPromise(result)) result.then(fulfil, failed);
      else fulfil(result);
    } catch (error) {
      frame.running = false;
      noteOrigin(error as Error, frame);
      failed(error as Error);
    }
  });
  promise.onObserved = () => {
    frame.isUnawaited = false;
    if (!frame.running) caller.open?.delete(frame);
  };
  return promise as Promise<Result>;
}
