// Runs a step inside the functions of `aroundStep`.
import { codedError } from '../errors';
import { lastingScopeOf } from '../fixtures/ask';
import { NativePromise } from '../platform';
import { registry, type StepWrapper } from '../registry/store';
import { locate, showSite } from '../site';
import type { StepUse } from '../use';
import type { StepInfo } from './around-step';
import { inside } from './context';
import type { Frame } from './frame';
import { judgeResult } from './result';
import type { Scope } from './scope';
import { andThen } from './within';

/** From the outermost in. Undefined if there is none. */
export function wrappersOf(innermost: Scope): readonly StepWrapper[] | undefined {
  let wrappers: readonly StepWrapper[] | undefined;
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
    wrappers = withThoseOf(scope, wrappers);
  }
  const lasting = lastingScopeOf(innermost);
  if (lasting !== innermost.run) wrappers = withThoseOf(lasting, wrappers);
  return registry.stepWrappers.length > 0 ? [...registry.stepWrappers, ...(wrappers ?? [])] : wrappers;
}

function withThoseOf(
  { stepWrappers, closed }: Scope,
  inner: readonly StepWrapper[] | undefined,
): readonly StepWrapper[] | undefined {
  return stepWrappers && !closed ? [...stepWrappers, ...(inner ?? [])] : inner;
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
