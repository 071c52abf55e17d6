import { codedError, withErrors } from '../errors';
import { diffOf, explain } from '../failures/failure';
import { indent, show } from '../show';
import type { Targets } from './data';
import { Frame } from './frame';
import { originOf, within } from './within';

/** Runs a step for each target of `across`, and fails once, after all have settled. */
export async function runAcross(
  frame: Frame,
  { targets, concurrency }: Targets,
  run: (frame: Frame, target: unknown) => unknown,
): Promise<unknown[]> {
  const results: unknown[] = [];
  const failures: { at: number; error: Error }[] = [];
  let next = 0;

  const work = async (): Promise<void> => {
    // After a time-out the suite has moved on, so no further target is started.
    while (next < targets.length && !frame.abandoned) {
      const at = next++;
      const child = new Frame(frame.scope, frame, frame.use);
      child.definition = frame.definition;
      child.target = { value: targets[at] };
      try {
        results[at] = await within(child, () => run(child, targets[at]));
      } catch (error) {
        failures.push({ at, error: error as Error });
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, targets.length) }, work));
  if (failures.length === 0) return results;

  failures.sort((a, b) => a.at - b.at);
  const list = failures.map(
    ({ at, error }) => `${show(targets[at], 200)}: ${indent(error.message.trim()).trimStart()}`,
  );
  const message = `${failures.length} of ${targets.length} targets failed:\n${indent(list.join('\n'), 7)}`;
  const first = failures[0]!.error;
  throw Object.assign(
    withErrors(
      codedError('ACROSS_FAILED', message),
      failures.map(({ error }) => error),
    ),
    { cause: explain(first, originOf(first), frame) },
    // Mocha has room for one diff.
    failures.length === 1 && diffOf(first),
  );
}
