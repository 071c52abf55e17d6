import { codedError, withErrors } from '../errors';
import { showMasked } from '../failures/data';
import { diffOf, explain, showTries } from '../failures/failure';
import { withoutOwnDiff } from '../failures/own-diff';
import { isSkip } from '../failures/thrown';
import { NativePromise } from '../platform';
import { indent } from '../show';
import type { Match, StepUse } from '../use';
import { ACROSS, isMarked, LAZY, type Targets } from './data';
import { Frame, keepOpen, partOf } from './frame';
import { invoke } from './invoke';
import { andThen, originOf, within } from './within';
import { world } from './world';
import { runWrapped, wrappersOf } from './wrapped-step';

const MAX_DEPTH = 100;

/**
 * Runs one step for a caller. Hooks, `thus`, nested steps, scripts and features all come through here.
 * It returns a promise only if the step is asynchronous, and otherwise returns or throws at once.
 */
export function runStep(
  caller: Frame,
  use: StepUse,
  match: Match,
  frame = new Frame(caller.scope, caller, use),
): unknown {
  frame.definition = match.definition;
  return within(frame, () => {
    if (frame.depth > MAX_DEPTH) {
      throw codedError(
        'TOO_DEEP',
        `Steps are nested more than ${MAX_DEPTH} deep. Look for one that calls itself.`,
      );
    }
    const data = use.data === undefined ? {} : use.data;
    const wrappers = wrappersOf(frame.scope);
    return wrappers
      ? runWrapped(frame, wrappers, () => runWith(frame, match, data))
      : runWith(frame, match, data);
  });
}

function runWith(frame: Frame, match: Match, data: unknown): unknown {
  if (isMarked(data)) {
    const compute = data[LAZY];
    if (compute) return andThen(compute(world), (value) => runWith(frame, match, value));
    const targets = data[ACROSS];
    if (targets) return runAcross(frame, targets, (part, target) => runWith(part, match, target));
  }
  if (frame.use?.data !== undefined) frame.data = data;
  const { definition, captures } = match;
  if (!captures) return invoke(frame, definition.fn, [data]);
  return andThen(captures(frame.scope.state), (values) => {
    if (definition.foreign) return definition.foreign.call(frame, values, frame.data);
    return invoke(frame, definition.fn, [...values, data]);
  });
}

interface TargetFailure {
  at: number;
  part: Frame;
  error: Error;
}

/** Runs a step for each target of `across`, and fails once, after all have settled. */
async function runAcross(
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
