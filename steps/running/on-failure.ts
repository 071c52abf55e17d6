import { checkDefinition } from '../registry/steps';
import { captureSite } from '../site';
import type { StepContext } from '../types/definitions';
import { frameFor } from './context';
import { openScope } from './scope';

/**
 * Registers a function to await right after each failure, before any `afterEach` hook or cleanup. It lives as long
 * as a `cleanup` would in its place. The last registered runs first.
 *
 * @example
 * onFailure(async () => attach('screenshot', await world.page.screenshot()));
 */
export function onFailure(fn: (this: StepContext, error: Error) => unknown): void {
  checkDefinition('The argument of onFailure()', fn);
  const frame = frameFor('onFailure() was called', 'Call it from the one that sets the thing up.');
  const scope = openScope(frame.scope);
  if (!scope) return;
  scope.failureHandlers ??= [];
  scope.failureHandlers.push({ fn, frame, site: captureSite(onFailure) });
}
