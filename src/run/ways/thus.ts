import type { StepUse } from '../../../steps/use';
import { allowSync } from '../../mocha/runnable';
import type { Attempt } from '../attempt';
import type { Call, Done } from '../call';
import { StepList } from '../step-list';
import { concludeTest } from '../test-outcome';
import type { Way } from './way';

/** A test whose body is one step. */
export class ThusStep implements Way<Attempt> {
  constructor(readonly use: StepUse) {}

  run(call: Call, attempt: Attempt, done: Done): void {
    const { use } = this;
    const steps = new StepList([use], call.tagsOf);
    if (steps.unresolved) return done(steps.unresolved.error);
    allowSync(attempt.test);
    call.runBody(
      () => call.runStep(use, steps.matchOf(use)),
      done,
      (error) => concludeTest(attempt, error),
    );
  }
}
