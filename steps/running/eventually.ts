import { codedError } from '../errors';
import { checkDefinition } from '../registry/steps';
import type { StepFunction } from '../registry/store';
import { markWrapper } from '../registry/wrappers';
import { show } from '../show';
import type { LooseDefinition } from '../types/definitions';
import { frameFor } from './context';
import { keepTrying } from './keep-trying';

export interface EventuallyOptions {
  /** In milliseconds. It extends the step's timeout. Default: until just before that, or 5,000 with none. */
  timeout?: number;
  /** The milliseconds between tries. Default: 50. */
  interval?: number;
}

const EVENTUALLY = Symbol.for('fredastaire.eventually');

/**
 * Wraps a definition so that it runs again until it neither throws nor returns a falsy value other than `undefined`.
 *
 * @example
 * addSteps({ 'the queue is empty': eventually(async () => (await world.queue.size()) === 0) });
 */
export function eventually<Fn extends LooseDefinition>(fn: Fn, options: EventuallyOptions = {}): Fn {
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
