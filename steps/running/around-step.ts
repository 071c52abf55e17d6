import { codedError } from '../errors';
import { NativePromise } from '../platform';
import { checkDefinition } from '../registry/steps';
import { registry, type StepWrapper } from '../registry/store';
import { captureSite, locate, showSite } from '../site';
import type { StepUse } from '../use';
import { currentFrame, inside } from './context';
import type { Frame } from './frame';
import { judgeResult } from './result';
import { openScope, type Scope } from './scope';
import { andThen } from './within';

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
  const holder = frame ? openScope(frame.scope) : registry;
  if (holder) holder.stepWrappers = [...(holder.stepWrappers ?? []), wrapper];
}

/** From the outermost in. Undefined if there is none. */
export function wrappersOf(innermost: Scope): readonly StepWrapper[] | undefined {
  let wrappers: readonly StepWrapper[] | undefined;
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
    if (scope.stepWrappers && !scope.closed) wrappers = [...scope.stepWrappers, ...(wrappers ?? [])];
  }
  return registry.stepWrappers.length > 0 ? [...registry.stepWrappers, ...(wrappers ?? [])] : wrappers;
}

/** The outcome is the step's own, whatever a wrapper does with it. Only if the step has not failed may a wrapper fail it. */
export function runWrapped(frame: Frame, wrappers: readonly StepWrapper[], body: () => unknown): unknown {
  const step = infoOf(frame.use as StepUse);
  const runFrom = async (at: number): Promise<unknown> => {
    const wrapper = wrappers[at];
    // The result is judged here, so that the wrappers see a `false` as the failure that it is.
    if (!wrapper) return inside(frame, () => andThen(body(), (value) => judgeResult(frame, value)));
    let inner: Promise<unknown> | undefined;
    let hasFailed = false;
    const run = (): Promise<unknown> => {
      if (inner) {
        return NativePromise.reject(misuse(wrapper, 'called run() twice. To try again, use eventually().'));
      }
      inner = runFrom(at + 1);
      inner.catch(() => (hasFailed = true));
      return inner;
    };
    try {
      await wrapper.fn.call(frame.scope.state, step, run);
    } catch (error) {
      if (!hasFailed) throw error;
    }
    if (!inner) throw misuse(wrapper, 'ended without running the step. Return or await run().');
    return inner;
  };
  return runFrom(0);
}

/** Finding the place takes time, so that waits until it is read. */
function infoOf({ keyword, text, site }: StepUse): StepInfo {
  return {
    keyword: keyword.trim(),
    text,
    get file() {
      return locate(site)?.file || undefined;
    },
    get line() {
      return locate(site)?.line || undefined;
    },
  };
}

function misuse({ site }: StepWrapper, problem: string): Error {
  return codedError('INVALID_DEFINITION', `The function of aroundStep() at ${showSite(site)} ${problem}`);
}
