import { codedError } from '../../steps/errors';
import { isWorkUnderWay } from '../../steps/running/signals';
import type { WorldState } from '../../steps/types/declared';
import { takeWarnings } from '../../steps/warnings';
import { printWarnings } from '../process/ending';
import { performScript } from './perform';
import { linesOf, prepareScript } from './prepare';

/**
 * Runs one step a line, with no Mocha. `<NAME>` is filled from `state`, which is also the world. If any line is
 * undefined, nothing runs. Cleanups run at the end.
 *
 * @returns `state`
 * @example
 * await runScript('Given the targets north, east\nWhen release <VERSION> is unpacked', { VERSION: '1.4.0' });
 */
export async function runScript<State extends object = object>(
  script: string | readonly string[],
  state?: State,
): Promise<State & WorldState> {
  const world = state === undefined ? {} : state;
  const uses = prepareScript(linesOf(script), '', world);
  await withWarnings(() => performScript({ file: '', uses, state: world }));
  return world as State & WorldState;
}

/** Runs scripts, and prints the warnings after them. Inside a Mocha run they wait for the end of that. */
export async function withWarnings(runScripts: () => Promise<void>): Promise<void> {
  let refusal: string | undefined;
  try {
    await runScripts();
  } finally {
    if (!isWorkUnderWay()) refusal = printWarnings(takeWarnings());
  }
  if (refusal) throw codedError('WARNINGS_FORBIDDEN', refusal);
}
