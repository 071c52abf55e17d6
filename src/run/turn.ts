import { codedError, isTimeout, kindOf } from '../../steps/errors';
import { abandonOpen, ambientFrame, Frame, outside, setAmbientFrame } from '../../steps/running/frame';
import { runStep } from '../../steps/running/run';
import type { Scope } from '../../steps/running/scope';
import { missingAwait, originOf } from '../../steps/running/within';
import { dropOwnFrames } from '../../steps/stack';
import type { Match, StepUse } from '../../steps/use';
import { onSkip, runPlainly, type Runnable } from '../mocha/runnable';
import { explain, stepTimeout } from '../../steps/failures/failure';

const { setImmediate } = globalThis;

/** One run of a hook or test: the frame that its steps, its `world` and its clean-ups belong to. */
export class Turn extends Frame {
  /** What `runDeclaredStep` does in this turn. */
  body: ((turn: Turn) => unknown) | undefined = undefined;
  /** The step that the hook or test is, or the one that its scenario has got to. */
  step: Frame | undefined = undefined;

  constructor(
    scope: Scope,
    readonly runnable: Runnable,
    readonly fullTrace: boolean,
  ) {
    super(scope);
  }

  override reportLate(error: Error): void {
    this.runnable.emit('error', error);
  }

  runStep(use: StepUse, match: Match): unknown {
    this.step = new Frame(this.scope, this, use);
    return runStep(this, use, match, this.step);
  }

  /** Lets Mocha run the hook or test. `done` gets the error to report, with the steps that led to it. */
  run(done: (error: Error | undefined) => void): void {
    setAmbientFrame(this);
    runPlainly(this.runnable, (thrown) => {
      let error = (thrown as Error | undefined) ?? undefined;
      error = error ? this.explain(error) : missingAwait(this);
      if (error && this.hint) Reflect.set(error, 'stack', `${error.stack}\n\n    ${this.hint}`);
      this.running = false;
      if (this.open) abandonOpen(this);
      outside(done, error);
    });
  }

  private explain(error: Error): Error {
    const origin = originOf(error);
    // A time-out or an uncaught error comes from Mocha, and is laid to the step that was being waited for.
    const frame = origin?.root === this ? origin : (innermostRunning(this) ?? this.step);
    if (!frame?.use && !frame?.parent?.use) {
      if (!this.fullTrace) dropOwnFrames(error);
      return error;
    }
    const timedOut = isTimeout(error) && frame !== origin;
    // A test that fails by itself, beside a step that it has not waited for, is not that step's fault.
    if (!timedOut && frame !== origin && !this.step && !('uncaught' in error) && !kindOf(error)) return error;
    return explain(
      timedOut ? stepTimeout(this.runnable.timeout(), frame) : error,
      frame,
      undefined,
      this.fullTrace,
    );
  }
}

function innermostRunning(frame: Frame): Frame | undefined {
  for (const child of frame.open ?? []) if (child.running) return innermostRunning(child) ?? child;
  return undefined;
}

/** The function of every hook and test that we declare. They share one, and the turn says what it does. */
export function runDeclaredStep(): unknown {
  const turn = ambientFrame() as Turn | undefined;
  if (!turn?.body) {
    throw codedError('NO_INTERFACE', "A step was run by something other than Mocha's own runner.");
  }
  const result = turn.body(turn);
  return result instanceof Promise ? waitFor(result, turn) : undefined;
}

/** A thenable for Mocha that stays silent once the turn is over, so that no step is reported twice. */
function waitFor(result: Promise<unknown>, turn: Turn): object {
  return {
    then(passed: () => void, failed: (error: unknown) => void): void {
      const pass = (): unknown => turn.running && passed();
      onSkip(turn.runnable, () => setImmediate(pass));
      result.then(pass, (error) => turn.running && failed(error));
    },
  };
}
