import { kindOf } from '../../steps/errors';
import { explain, explainAll } from '../../steps/failures/failure';
import { resolve } from '../../steps/matching/lookup';
import { announceCalledStep } from '../../steps/running/called-steps';
import { NativePromise, printError, setImmediate } from '../../steps/platform';
import { runStep } from '../../steps/running/run-step';
import { exitBy, forgetSignal, hasOtherListener, receivedSignal } from '../../steps/running/signals';
import { closeScope, handleFailure } from '../../steps/running/tasks';
import { originOf, within } from '../../steps/running/within';
import type { StepUse } from '../../steps/use';
import { ScriptFrame } from './script-frame';

export interface Script {
  /** Empty for a script that was given as text. */
  file: string;
  uses: StepUse[];
  state: object;
}

type OnStep = (use: StepUse, passed: boolean) => void;

/** Runs a prepared script, then its cleanups. `onStep` hears of each step that ends. */
export async function performScript({ file, uses, state }: Script, onStep?: OnStep): Promise<void> {
  const script = new ScriptFrame(state, file);
  let failure: Error | undefined;
  script.begin();
  // The script's own frame stays in flight, so that callbacks between its steps find its world too.
  await within(script, async () => {
    failure = await perform(script, uses, onStep);
    // A step that still runs after the script was stopped must not be reported as a missing await.
    script.open = undefined;
  });
  const isLast = script.end();

  const signal = receivedSignal();
  if (signal && isLast && !hasOtherListener(signal)) {
    if (failure) printError(String(failure.stack));
    exitBy(signal);
    // The process is ending by a signal, so this never settles. The caller must not go on as if the script had only
    // failed.
    return new NativePromise(() => {});
  }
  if (signal && isLast) forgetSignal();
  if (failure) throw failure;
}

async function perform(script: ScriptFrame, uses: StepUse[], onStep?: OnStep): Promise<Error | undefined> {
  const error = await firstFailure(script, uses, onStep);
  const explained = error && explain(error, originOf(error));
  const wait = (result: unknown): unknown => script.waitForTask(result);
  const ofHandlers = explained ? await handleFailure(script.scope, explained, wait) : [];
  const ofCleanups = await closeScope(script.scope, wait);
  const failure = explainAll(explained ?? script.stoppedBy, [...ofHandlers, ...ofCleanups]);
  if (failure) script.evidence.giveTo(failure);
  return failure;
}

async function firstFailure(
  script: ScriptFrame,
  uses: StepUse[],
  onStep?: OnStep,
): Promise<Error | undefined> {
  for (const use of uses) {
    try {
      announceCalledStep(use, script);
      await script.waitForStep(runStep(script, use, resolve(use, script.tagsOf)));
    } catch (error) {
      if (kindOf(error) !== 'NEVER_ENDED') onStep?.(use, false);
      return error as Error;
    }
    onStep?.(use, true);
    // A signal or a rejection is delivered only when the loop turns, which synchronous steps never let it do.
    await new NativePromise((turned) => setImmediate(turned));
    if (script.stoppedBy) return script.stoppedBy;
  }
  return undefined;
}
