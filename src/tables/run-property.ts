import { performance } from 'node:perf_hooks';
import type * as FastCheck from 'fast-check';
import { codedError, TIMEOUT_CODE } from '../../steps/errors';
import { diffOf, explain, explainAll } from '../../steps/reporting/failure';
import { cleanup, closeScope } from '../../steps/running/cleanup';
import { currentFrame, Frame } from '../../steps/running/frame';
import { Scope } from '../../steps/running/scope';
import { andThen, originOf, within } from '../../steps/running/within';
import { indent, shorten, show } from '../../steps/show';
import { isRefusal } from './table';

export interface Property {
  fc: typeof FastCheck;
  arbitraries: [FastCheck.Arbitrary<unknown>];
  fn: (this: object, ...values: unknown[]) => unknown;
  runs: number;
  seed: number;
}

// Kept from before a test can fake it.
const now = performance.now.bind(performance);

/** Shrinking stops at this share of the time-out, so that the failure is reported, and not the time-out. */
const SHRINKING_SHARE = 0.8;

/** The body of a property's test. */
export async function runProperty(context: Mocha.Context, property: Property): Promise<void> {
  const { fc, arbitraries, runs, seed } = property;
  const test = currentFrame()!;
  const runnable = context.runnable();
  const replay = `To replay it, set FREDASTAIRE_SEED=${seed}`;
  test.hint = replay;
  const started = now();
  const isPast = (share: number): boolean =>
    runnable.timeout() > 0 && now() - started > runnable.timeout() * share;

  // A run that hangs never gets to its own clean-up.
  let latest: Scope | undefined;
  cleanup(async () => {
    if (latest) await finishRun(latest, undefined);
  });

  let failure: { error: Error; example: string } | undefined;
  const timeout = Object.assign(new Error(), { code: TIMEOUT_CODE });
  const predicate = async (...values: unknown[]): Promise<void> => {
    // fast-check has no way to stop from inside: one failure ends its runs, and passes end its shrinking.
    if (
      failure &&
      (failure.error === timeout || runnable.pending || !test.running || isPast(SHRINKING_SHARE))
    ) {
      return;
    }
    try {
      if (!test.running || isPast(1)) throw timeout;
      await runOnce(
        property,
        new Frame((latest = new Scope(Object.create(test.scope.state) as object, test.scope)), test),
        values,
      );
    } catch (error) {
      if (!fc.PreconditionFailure.isFailure(error)) {
        failure = {
          error: error as Error,
          example: shorten(values.map((value) => fc.stringify(value)).join(', '), 2000),
        };
      }
      throw error;
    }
  };
  const details = await fc.check(fc.asyncProperty(...arbitraries, predicate), { numRuns: runs, seed });
  if (!details.failed || !test.running) return;

  if (failure?.error === timeout) {
    const message = `Timeout of ${runnable.timeout()}ms exceeded after ${details.numRuns - 1} of ${runs} runs.`;
    throw Object.assign(timeout, { message, stack: `Error: ${message}` });
  }
  test.hint = undefined;
  if (!failure) {
    throw codedError(
      'PROPERTY_FAILED',
      `Only ${details.numRuns} of ${runs} runs got past fc.pre() in time. ${replay}`,
    );
  }
  const { error, example } = failure;
  const message = `The property failed in run ${details.numRuns}. Shrunk, its example is:\n${indent(example, 7)}\n`;
  const diff = diffOf(error);
  // The rest of such a message is its diff, which Mocha shows.
  const reason = diff ? error.message.split('\n', 1)[0] : error.message;
  throw Object.assign(codedError('PROPERTY_FAILED', message + indent(`${reason}\n${replay}`, 5)), diff, {
    cause: error,
  });
}

/** One run, on a fresh world, with its own clean-up. */
async function runOnce({ fc, fn }: Property, frame: Frame, values: unknown[]): Promise<void> {
  let error: Error | undefined;
  let skipped: unknown;
  try {
    await within(frame, () =>
      andThen(fn.apply(frame.scope.state, values), (verdict) => {
        if (isRefusal(verdict)) throw codedError('CHECK_FAILED', `It returned ${show(verdict)}.`);
      }),
    );
  } catch (thrown) {
    if (fc.PreconditionFailure.isFailure(thrown)) skipped = thrown;
    else error = explain(thrown as Error, originOf(thrown), frame);
  }
  await finishRun(frame.scope, error);
  if (skipped) throw skipped as Error;
}

async function finishRun(scope: Scope, error: Error | undefined): Promise<void> {
  const all = explainAll(error, await closeScope(scope));
  if (all) throw all;
}
