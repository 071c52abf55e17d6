// The tries of an `eventually` step, and their clock.
import { TIMEOUT_CODE } from '../errors';
import { returnedFalse } from '../failures/returned-false';
import { blamesCodeUnderTest, isSkip } from '../failures/thrown';
import { NativePromise, now } from '../platform';
import type { StepFunction } from '../registry/store';
import { partOf, type Frame } from './frame';
import { invoke } from './invoke';
import { failsCheck } from './result';
import { supersede } from './superseded';
import { TrySignal } from './try-signal';
import { awaitAborted, GRACE, pause, settledWithin } from './waiting';
import { andThen, within } from './within';

const DEFAULT_TIMEOUT = 5000;
const DEFAULT_INTERVAL = 50;
/** How long before the step's timeout the tries end, so that the failure is the last try's own. */
const MARGIN = 100;
/** The last try starts this much earlier than it needs to, going by the try before it. */
const LEAD = 20;

const margins = new WeakMap<Frame, number>();

interface Try {
  part: Frame;
  signal: TrySignal;
  result: Promise<unknown>;
}

export async function keepTrying(
  frame: Frame,
  fn: StepFunction,
  args: unknown[],
  timeout: number | undefined,
  interval = DEFAULT_INTERVAL,
): Promise<unknown> {
  const timeLeft = clockFor(frame, timeout);
  let failed: { part: Frame; error: Error } | undefined;
  for (;;) {
    const started = now();
    const next = startTry(frame, fn, args);
    // With no failure to show and no limit of its own, a try that hangs is the step's timeout.
    const hasLimit = failed !== undefined || timeout !== undefined || frame.root.timeLeft() === Infinity;
    const outcome = await settledWithin(next.result, hasLimit ? timeLeft() : Infinity);
    if (!outcome) {
      const reason = tryTimeout(timeout ?? (failed ? undefined : DEFAULT_TIMEOUT));
      await cutShort(next, reason);
      throw failed?.error ?? reason;
    }
    frame.tries++;
    if (failed) supersede(failed.part);
    if (outcome.status === 'fulfilled') return outcome.value;

    const error = outcome.reason as Error;
    if (frame.abandoned || isSkip(error) || !blamesCodeUnderTest(error)) throw error;
    failed = { part: next.part, error };
    const left = timeLeft();
    if (left <= 0) throw error;
    const isLast = left <= LEAD;
    const spare = left - LEAD - (now() - started);
    await pause(isLast ? left : Math.max(Math.min(interval, spare), 0));
    if (isLast || frame.abandoned) throw error;
  }
}

/** A function that tells how long there is left to try. The step may change its timeout as it runs. */
function clockFor(frame: Frame, timeout: number | undefined): () => number {
  const { root } = frame;
  const deadline = now() + (timeout ?? DEFAULT_TIMEOUT);
  if (timeout !== undefined) {
    root.allowTime?.(timeout + GRACE);
    return () => deadline - now();
  }
  const margin = marginOf(frame);
  return () => {
    const left = root.timeLeft();
    return left === Infinity ? deadline - now() : left - margin;
  };
}

/** The targets of `across` share their step's margin, so that those that start late leave it alone. */
function marginOf(frame: Frame): number {
  let step = frame;
  while (step.use && step.parent?.use === step.use) step = step.parent;
  const margin = margins.get(step) ?? Math.min(MARGIN, step.root.timeLeft() / 5);
  margins.set(step, margin);
  return margin;
}

function startTry(frame: Frame, fn: StepFunction, args: unknown[]): Try {
  const part = partOf(frame);
  const signal = new TrySignal(frame, part);
  const judge = (result: unknown): unknown => {
    if (!failsCheck(result)) return result;
    throw returnedFalse(part, result, 'try');
  };
  const run = (): unknown => andThen(invoke(part, fn, args), judge);
  return { part, signal, result: new NativePromise((resolve) => resolve(within(part, run))) };
}

/** As after a timeout, code that has the signal gets a moment to stop before anything is cleaned up. */
async function cutShort({ part, signal, result }: Try, reason: Error): Promise<void> {
  signal.abort(reason);
  if (!signal.isRead || part.abandoned) return;
  part.root.allowTime?.(GRACE + MARGIN);
  await awaitAborted(result, reason);
}

function tryTimeout(limit: number | undefined): Error {
  const exceeded = limit === undefined ? 'Timeout exceeded.' : `Timeout of ${limit}ms exceeded.`;
  const error = new Error(`${exceeded} A try of eventually() did not end in time.`);
  return Object.assign(error, { code: TIMEOUT_CODE });
}
