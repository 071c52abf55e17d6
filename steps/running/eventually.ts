import { codedError, TIMEOUT_CODE } from '../errors';
import { returnedFalse } from '../failures/returned-false';
import { blamesCodeUnderTest, isSkip } from '../failures/thrown';
import { NativePromise } from '../platform';
import { checkDefinition } from '../registry/steps';
import type { StepFunction } from '../registry/store';
import { markWrapper } from '../registry/wrappers';
import { show } from '../show';
import type { SoundCheck } from '../types/check';
import type { LooseDefinition } from '../types/definitions';
import { frameFor } from './context';
import { partOf, type Frame } from './frame';
import { invoke } from './invoke';
import { failsCheck } from './result';
import { supersede } from './superseded';
import { TrySignal } from './try-signal';
import { awaitAborted, GRACE, pause, settledWithin } from './waiting';
import { andThen, within } from './within';

export interface EventuallyOptions {
  /** In milliseconds. It extends the step's timeout. Default: until just before that, or 5,000 with none. */
  timeout?: number;
  /** The milliseconds between tries. Default: 50. */
  interval?: number;
}

const EVENTUALLY = Symbol.for('fredastaire.eventually');

/**
 * Wraps a definition so that it runs again until it neither throws nor returns a falsy value other than `undefined`.
 * So the compiler refuses one that may return a value or `undefined`, as `list.find(…)` does.
 *
 * @example
 * addSteps({ 'the queue is empty': eventually(async () => (await world.queue.size()) === 0) });
 */
export function eventually<Fn extends LooseDefinition>(
  fn: Fn & NoInfer<SoundCheck<Fn>>,
  options: EventuallyOptions = {},
): Fn {
  checkDefinition('The first argument of eventually()', fn);
  checkOptions(options);
  const definition = function (...args: unknown[]): unknown {
    const frame = frameFor('An eventually() step was called', 'Run it with given() or step().');
    return keepTrying(frame, fn, args, options.timeout, options.interval);
  };
  return Object.defineProperty(markWrapper('eventually', definition, fn), EVENTUALLY, {
    value: true,
  }) as unknown as Fn;
}

export function isEventually(fn: StepFunction): boolean {
  return EVENTUALLY in fn;
}

function checkOptions(options: unknown): void {
  const isTime = ([key, value]: [string, unknown]): boolean =>
    (key === 'timeout' || key === 'interval') &&
    (value === undefined || (typeof value === 'number' && value >= 0 && value < 2 ** 30));
  if (typeof options === 'object' && options && Object.entries(options).every(isTime)) return;
  const message = `eventually() takes { timeout, interval }, in milliseconds, but got ${show(options)}.`;
  throw codedError('INVALID_ARGUMENT', message, TypeError);
}

// The tries of an `eventually` step, and their clock.

const DEFAULT_TIMEOUT = 5000;
const DEFAULT_INTERVAL = 50;
/** How long before the step's timeout the tries end, so that the failure is the last try's own. */
const MARGIN = 100;
/** The spare milliseconds for the last try, beyond what the try before it took. */
const LEAD = 20;

const margins = new WeakMap<Frame, number>();

interface Try {
  part: Frame;
  signal: TrySignal;
  result: Promise<unknown>;
}

async function keepTrying(
  frame: Frame,
  fn: StepFunction,
  args: unknown[],
  timeout: number | undefined,
  interval = DEFAULT_INTERVAL,
): Promise<unknown> {
  const timeLeft = clockFor(frame, timeout);
  let failed: { part: Frame; error: Error } | undefined;
  for (;;) {
    const started = frame.root.now();
    const next = startTry(frame, fn, args);
    // A first try with no `timeout` option is left to the step's own timeout, since there is no earlier failure to
    // report.
    const hasLimit = failed !== undefined || timeout !== undefined || frame.root.timeLeft() === Infinity;
    let outcome = await settledWithin(next.result, hasLimit ? timeLeft() : Infinity);
    // The clock stands still while the try waits for a fixture.
    while (!outcome && timeLeft() > 0 && !frame.abandoned) {
      outcome = await settledWithin(next.result, timeLeft());
    }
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
    const spare = left - LEAD - (frame.root.now() - started);
    await pause(isLast ? left : Math.max(Math.min(interval, spare), 0));
    if (isLast || frame.abandoned) throw error;
  }
}

/** A function that tells how long there is left to try. The step may change its timeout as it runs. */
function clockFor(frame: Frame, timeout: number | undefined): () => number {
  const { root } = frame;
  const deadline = root.now() + (timeout ?? DEFAULT_TIMEOUT);
  if (timeout !== undefined) {
    root.allowTime?.(timeout + GRACE);
    return () => deadline - root.now();
  }
  const margin = marginOf(frame);
  return () => {
    const left = root.timeLeft();
    return left === Infinity ? deadline - root.now() : left - margin;
  };
}

/** The margin is worked out once for a step. Targets of `across` that start late would otherwise get a smaller one. */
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
