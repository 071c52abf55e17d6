import { lineOf, type StepUse } from '../../../steps/use';
import { takeGivenError } from '../../mocha/failing';
import type { Attempt } from '../attempt';
import type { Call, Done } from '../call';
import { suiteMark } from '../marks';
import { stepLine, StepList } from '../step-list';
import type { Way } from './way';

/** A step of an isolated suite: a `beforeEach` hook. Its failure is kept for the test, as a hook's would end the suite. */
export class IsolatedStep implements Way<Attempt> {
  constructor(readonly use: StepUse) {}

  run(call: Call, attempt: Attempt, done: Done): void {
    const { use } = this;
    attempt.steps ??= new StepList(isolatedSteps(attempt.test.parent), call.tagsOf);
    const { steps } = attempt;
    if (steps.unresolved) {
      attempt.setUpError = steps.unresolved.error;
      attempt.show({ text: lineOf(steps.unresolved.use), outcome: 'failed' });
      return done();
    }
    call.runBody(
      () => call.runStep(use, steps.matchOf(use)),
      (error) => {
        attempt.show(stepLine(use, call.runnable, error !== undefined));
        attempt.setUpError = error;
        done();
      },
      (error) => error ?? givenFailureOf(call.runnable as Mocha.Hook),
    );
  }
}

/** An error that the step has given to `this.test.error()` stands, though the step then skips. */
function givenFailureOf(hook: Mocha.Hook): Error | undefined {
  const error = takeGivenError(hook);
  if (error) hook.pending = false;
  return error;
}

function isolatedSteps(suite: Mocha.Suite | undefined): StepUse[] {
  if (!suite || !suiteMark(suite).isolatedIn) return [];
  return [...isolatedSteps(suite.parent), ...suiteMark(suite).steps];
}
