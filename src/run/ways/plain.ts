import type { Attempt } from '../attempt';
import type { OpenSuite } from '../open-suite';
import { concludeTest } from '../test-outcome';
import type { Way } from './way';

/** A `before` or `after` hook with the user's own function. */
export const plainSuiteHook: Way<OpenSuite> = {
  run(call, suite, done) {
    // The hooks between the first step and an undefined one would miss the steps that did not run.
    if (call.purpose === 'beforeAll' && suite.steps?.unresolved) done();
    else call.runFunction(done);
  },
};

export const plainEachHook: Way<Attempt> = {
  run: (call, _attempt, done) => call.runFunction(done),
};

export const plainTest: Way<Attempt> = {
  run: (call, attempt, done) => call.runFunction(done, (error) => concludeTest(attempt, error)),
};
