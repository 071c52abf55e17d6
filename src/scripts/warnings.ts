import { codedError } from '../../steps/errors';
import { isWorkUnderWay } from '../../steps/running/signals';
import { takeWarnings } from '../../steps/warnings';
import { printWarnings } from '../process/ending';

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
