import { codedError } from '../errors';
import type { Match, StepUse } from '../use';
import { ACROSS, isMarked, LAZY } from './data';
import { Frame } from './frame';
import { invoke } from './invoke';
import { andThen, within } from './within';
import { world } from './world';
import { runAcross } from './targets';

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
    return runWith(frame, match, use.data === undefined ? {} : use.data);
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
