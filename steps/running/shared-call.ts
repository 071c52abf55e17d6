// One call of a function whose outcome later callers share. Fixtures and `oncePerRun` steps are built on it.
import { isSkip } from '../failures/thrown';
import { isPromise } from '../platform';
import type { Frame, RootFrame } from './frame';

export abstract class SharedCall {
  /** Set until the call has ended. It never rejects. */
  running: Promise<void> | undefined = undefined;
  protected outcome: { result: unknown } | { error: unknown } | undefined = undefined;

  /**
   * @param caller the hook or test that has made the call
   * @param tries how often the function has been called, this time included
   */
  constructor(
    private readonly caller: RootFrame,
    readonly tries: number,
  ) {}

  get hasFailed(): boolean {
    const { outcome } = this;
    return outcome !== undefined && 'error' in outcome && !isSkip(outcome.error);
  }

  /** A failed call is made again only for a later attempt. So all tests together make it no more often than one test is tried. */
  isDueAgainFor({ root }: Frame): boolean {
    return this.hasFailed && this.tries < root.subject().attempt;
  }

  /** @param onEnd called as soon as the outcome is known */
  protected call(body: () => unknown, onEnd: () => void): void {
    const end = (outcome: SharedCall['outcome']): void => {
      this.outcome = outcome;
      this.running = undefined;
      onEnd();
    };
    try {
      const result = body();
      if (!isPromise(result)) return end({ result });
      this.running = result.then(
        (value) => end({ result: value }),
        (error: unknown) => end({ error }),
      );
    } catch (error) {
      end({ error });
    }
  }

  /**
   * Returns or throws what the function did. The call must have ended.
   *
   * @param what how a failure names it, if that failure is an earlier test's
   */
  protected outcomeFor({ scope, root }: Frame, what: string): unknown {
    const { outcome } = this;
    if (outcome && 'result' in outcome) return outcome.result;
    // What `this.skip()` throws skips nothing by itself: thrown again, Mocha would take it for a pass.
    if (isSkip(outcome?.error)) (scope.state as { skip?(): void }).skip?.();
    if (root !== this.caller) root.referTo?.(this.caller, what);
    throw outcome?.error;
  }
}
