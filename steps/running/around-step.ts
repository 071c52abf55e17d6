import { codedError } from '../errors';
import { checkDefinition } from '../registry/steps';
import { registry } from '../registry/store';
import { captureSite, showSite } from '../site';
import { currentFrame } from './context';
import { openScope } from './scope';

/** A step, where it is used. */
export interface StepInfo {
  /** Such as `Given`. It is empty for `step()`. */
  keyword: string;
  text: string;
  /** An absolute path. Undefined if the place is not known. */
  file: string | undefined;
  line: number | undefined;
}

/**
 * Wraps each step, as for a trace or a span. Called while files load, it lasts for the run. Otherwise it lasts as long
 * as an `onFailure` would in its place. The first that is registered is the outermost.
 *
 * @example
 * aroundStep((step, run) => tracer.startActiveSpan(step.text, (span) => run().finally(() => span.end())));
 */
export function aroundStep(fn: (step: StepInfo, run: () => Promise<unknown>) => unknown): void {
  checkDefinition('The argument of aroundStep()', fn);
  const wrapper = { fn, site: captureSite(aroundStep) };
  const frame = currentFrame();
  if (frame?.scope.lifetime === 'run') {
    const message =
      `aroundStep() at ${showSite(wrapper.site)} is in a global setup or a fixture of the whole run, from where it cannot ` +
      'reach the steps of a worker. Call it at the top of a step file.';
    throw codedError('NO_WORLD', message);
  }
  const holder = frame ? openScope(frame.scope) : registry;
  if (holder) holder.stepWrappers = [...(holder.stepWrappers ?? []), wrapper];
}
