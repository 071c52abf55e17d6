import { codedError, withErrors } from '../errors';
import { showMasked } from '../failures/data';
import { diffOf, explain, showTries } from '../failures/failure';
import { withoutOwnDiff } from '../failures/own-diff';
import { isSkip } from '../failures/thrown';
import { NativePromise } from '../platform';
import { indent } from '../show';
import type { Targets } from './data';
import { keepOpen, partOf, type Frame } from './frame';
import { originOf, within } from './within';

interface TargetFailure {
  at: number;
  part: Frame;
  error: Error;
}

/** Runs a step for each target of `across`, and fails once, after all have settled. */
export async function runAcross(
  frame: Frame,
  { targets, concurrency }: Targets,
  run: (frame: Frame, target: unknown) => unknown,
): Promise<unknown[]> {
  const results: unknown[] = [];
  const failures: TargetFailure[] = [];
  let skip: Error | undefined;
  let next = 0;

  const work = async (): Promise<void> => {
    // After a timeout the suite has moved on, so no further target is started.
    while (next < targets.length && !frame.abandoned) {
      const at = next++;
      const part = partOf(frame);
      part.target = { value: targets[at] };
      try {
        results[at] = await within(part, () => run(part, targets[at]));
      } catch (error) {
        if (isSkip(error)) skip = error as Error;
        else failures.push({ at, part, error: error as Error });
        // A skip may end the test before the other targets do, and must then find this failure.
        keepOpen(frame, part);
      }
    }
  };
  await NativePromise.all(Array.from({ length: Math.min(concurrency, targets.length) }, work));

  const [first] = failures.sort((a, b) => a.at - b.at);
  if (first) throw acrossError(frame, first.error, failures, targets.length);
  if (skip) throw skip;
  if (next < targets.length) {
    const left = targets.slice(next).map((target) => showMasked(target));
    throw codedError('CUT_SHORT', `The step was stopped before it had run for ${left.join(', ')}.`);
  }
  return results;
}

function acrossError(frame: Frame, first: Error, failures: TargetFailure[], count: number): Error {
  const list = failures.map(({ part, error }) => {
    const tries = part.tries > 0 ? ` (${showTries(part.tries)})` : '';
    // The first error is shown again, with its diff, as the cause.
    const message = error === first ? withoutOwnDiff(error.message) : error.message;
    return `${showMasked(part.target?.value, 200)}${tries}: ${indent(message.trim()).trimStart()}`;
  });
  const message = `${failures.length} of ${count} targets failed:\n${indent(list.join('\n'), 7)}`;
  const errors = failures.map(({ error }) => error);
  return Object.assign(
    withErrors(codedError('ACROSS_FAILED', message), errors),
    { cause: explain(first, originOf(first), frame) },
    // Mocha has room for one diff.
    failures.length === 1 && diffOf(first),
  );
}
