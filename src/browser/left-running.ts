// On Node, a step that is given up on keeps its own world. In a browser it writes to whatever world is current by then,
// so no later result can be trusted to make up for its failure.
import { codedError } from '../../steps/errors';
import { addNote } from '../../steps/failures/failure';
import { noteOf } from '../mocha/runnable';
import type { Observer } from '../run/observers';
import { takeStepsLeftRunning } from './platform/storage';

const DANGER = 'A step is still running, and in a browser it can change the world of later tests.';

/** Keeps a retry or a known failure from passing a test that has left a step running. */
export function leftRunningGuard(report: (what: string, error: Error) => void): Observer {
  return {
    callEnded({ test, purpose }, error) {
      const isKnownFailure = purpose === 'test' && test && noteOf(test)?.knownFailure;
      if (!(error ?? isKnownFailure) || !takeStepsLeftRunning()) return;
      if (error) {
        const hadRetries = test !== undefined && test.retries() > 0;
        test?.retries(0);
        addNote(error, hadRetries ? `${DANGER} So this test is not retried.` : DANGER);
      } else {
        const advice = 'So this does not count as a known failure. Await the step before the test fails.';
        report(`known failure of "${test?.title}"`, codedError('MISSING_AWAIT', `${DANGER} ${advice}`));
      }
    },
  };
}
