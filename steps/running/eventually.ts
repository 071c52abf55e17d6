import { codedError, TIMEOUT_CODE } from '../errors';
import { blamesCodeUnderTest, isSkip } from '../failures/thrown';
import { NativePromise, now } from '../platform';
import { checkDefinition } from '../registry/steps';
import type { StepFunction } from '../registry/store';
import { show } from '../show';
import type { LooseDefinition } from '../types/definitions';
import { frameFor } from './context';
import { partOf, type Frame } from './frame';
import { invoke } from './invoke';
import { pause, settledWithin } from './waiting';
import { andThen, within } from './within';

export interface EventuallyOptions {
  /** In milliseconds. It extends the step's time-out. Default: until just before that, or 5,000 with none. */
  timeout?: number;
  /** The milliseconds between tries. Default: 50. */
  interval?: number;
}

const DEFAULT_TIMEOUT = 5000;
const DEFAULT_INTERVAL = 50;
/** How long before the step's time-out the tries end, so that the failure is the last try's own. */
const MARGIN = 100;

/**
 * Wraps a definition so that it runs again until it neither throws nor returns a falsy value other than `undefined`.
 *
 * @example
 * addSteps({ 'the queue is empty': eventually(async () => (await world.queue.size()) === 0) });
 */
export function eventually<Fn extends LooseDefinition>(fn: Fn, options: EventuallyOptions = {}): Fn {
  checkDefinition('The first argument of eventually()', fn);
  checkOptions(options);
  return function (...args: unknown[]): unknown {
    const frame = frameFor('An eventually() step was called', 'Run it with given() or step().');
    return keepTrying(frame, fn, args, options);
  } as unknown as Fn;
}

async function keepTrying(
  frame: Frame,
  fn: StepFunction,
  args: unknown[],
  { timeout, interval = DEFAULT_INTERVAL }: EventuallyOptions,
): Promise<unknown> {
  const timeLeft = clockFor(frame, timeout);
  let failure: Error | undefined;
  do {
    const trying = tryOnce(frame, fn, args);
    // With no failure to show and no limit of its own, a try that hangs is the step's time-out.
    const hasLimit = failure !== undefined || timeout !== undefined || frame.root.timeLeft() === Infinity;
    const outcome = await settledWithin(trying, hasLimit ? timeLeft : () => Infinity);
    if (!outcome) break;
    if (outcome.status === 'fulfilled') return outcome.value;
    failure = outcome.reason as Error;
    if (isSkip(failure) || !blamesCodeUnderTest(failure) || timeLeft() <= 0) break;
    await pause(Math.min(interval, timeLeft()));
  } while (!frame.abandoned && (timeLeft() > 0 || timeout !== undefined));
  throw failure ?? firstTryTimeout(timeout ?? DEFAULT_TIMEOUT);
}

/** A function that tells how long there is left to try. The step may change its time-out as it runs. */
function clockFor({ root }: Frame, timeout: number | undefined): () => number {
  const started = now();
  const available = root.timeLeft();
  if (timeout !== undefined) root.allowTime?.(timeout + 10 * MARGIN);
  if (timeout !== undefined || available === Infinity) {
    return () => started + (timeout ?? DEFAULT_TIMEOUT) - now();
  }
  const margin = Math.min(MARGIN, available / 5);
  return () => root.timeLeft() - margin;
}

function tryOnce(frame: Frame, fn: StepFunction, args: unknown[]): Promise<unknown> {
  frame.tries++;
  const part = partOf(frame);
  const judge = (result: unknown): unknown => {
    if (result || result === undefined) return result;
    throw codedError('RETURNED_FALSE', `The step "${frame.use?.text}" returned ${show(result)}.`);
  };
  return new NativePromise((resolve) => resolve(within(part, () => andThen(invoke(part, fn, args), judge))));
}

function firstTryTimeout(limit: number): Error {
  const error = new Error(
    `Timeout of ${limit}ms exceeded. The first try of eventually() did not end in time.`,
  );
  return Object.assign(error, { code: TIMEOUT_CODE });
}

function checkOptions(options: unknown): void {
  const isTime = ([key, value]: [string, unknown]): boolean =>
    (key === 'timeout' || key === 'interval') &&
    (value === undefined || (typeof value === 'number' && value >= 0 && value < 2 ** 30));
  if (typeof options === 'object' && options && Object.entries(options).every(isTime)) return;
  const message = `eventually() takes { timeout, interval }, in milliseconds, but got ${show(options)}.`;
  throw codedError('INVALID_ARGUMENT', message, TypeError);
}
