import { holdStorage, releaseStorage } from '../../../steps/running/context';
import { lineOf, type StepUse } from '../../../steps/use';
import { setNote } from '../../mocha/runnable';
import { hasTestsToRun } from '../../mocha/runner';
import type { Call, Done } from '../call';
import { suiteMark } from '../marks';
import type { OpenSuite } from '../open-suite';
import { stepLine, StepList } from '../step-list';
import type { Way } from './way';

/** A step of a plain suite: a `before` hook, whose failure leaves the suite's tests pending. */
export class SuiteStep implements Way<OpenSuite> {
  constructor(readonly use: StepUse) {}

  run(call: Call, suite: OpenSuite, done: Done): void {
    const { use } = this;
    const hook = call.runnable as Mocha.Hook;
    const steps = stepsOf(suite, call);
    if (steps?.unresolved?.use === use) {
      setNote(hook, { steps: [{ text: lineOf(use), outcome: 'failed' }] });
      return suite.host.failSetUp(hook, steps.unresolved.error, done);
    }
    if (!steps || steps.unresolved) {
      setNote(hook, undefined);
      return done();
    }

    const ended: Done = (error) => {
      setNote(hook, { steps: [stepLine(use, hook, error !== undefined)] });
      if (error) suite.host.failSetUp(hook, error, done);
      else done();
    };
    // Mocha runs the next hook from within this call if it can, so a row of steps turns the storage on once.
    holdStorage();
    try {
      call.runBody(() => call.runStep(use, steps.matchOf(use)), ended);
    } finally {
      releaseStorage();
    }
  }
}

function stepsOf(open: OpenSuite, call: Call): StepList | null {
  if (open.steps === undefined) {
    const isNeeded = hasTestsToRun(open.host.runner, open.suite);
    open.steps = isNeeded ? new StepList(suiteMark(open.suite).steps, call.tagsOf) : null;
  }
  return open.steps;
}
