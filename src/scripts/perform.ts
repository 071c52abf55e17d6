import { codedError } from '../../steps/errors';
import { resolve } from '../../steps/matching/lookup';
import { closeScope } from '../../steps/running/cleanup';
import { Frame } from '../../steps/running/frame';
import { runStep } from '../../steps/running/run';
import { Scope } from '../../steps/running/scope';
import { originOf, within } from '../../steps/running/within';
import type { StepUse } from '../../steps/use';
import { explain, explainAll } from '../../steps/failures/failure';

/** Runs a prepared script, then its clean-ups. `onStep` hears how each step ended. */
export async function performScript(
  uses: StepUse[],
  state: object,
  onStep?: (use: StepUse, passed: boolean) => void,
): Promise<void> {
  const script = new Frame(new Scope(asContext(state)));
  let error: Error | undefined;
  // The script's own frame stays in flight, so that callbacks between its steps find its world too.
  const failures = await (within(script, async () => {
    for (const use of uses) {
      try {
        await runStep(script, use, resolve(use));
      } catch (thrown) {
        error = thrown as Error;
      }
      onStep?.(use, !error);
      if (error) break;
    }
    return closeScope(script.scope);
  }) as ReturnType<typeof closeScope>);

  if (!error && failures.length === 0) return;
  throw explainAll(error && explain(error, originOf(error)), failures)!;
}

/** A step that was written for Mocha may call `this.timeout()`. A script has no time-outs, and nothing to skip to. */
function asContext(state: object): object {
  const ignore = (): object => context;
  const methods: Record<PropertyKey, unknown> = {
    __proto__: null,
    timeout: ignore,
    slow: ignore,
    retries: ignore,
    skip() {
      throw codedError('STEP_FAILED', 'The step called this.skip(), but a script has no test to skip.');
    },
  };
  const context = new Proxy(state, {
    get: (_, key) => (key in state ? (Reflect.get(state, key) as unknown) : methods[key]),
    set: (_, key, value) => Reflect.set(state, key, value),
  });
  return context;
}
