// How steps run: as a `before` hook, as a `beforeEach` hook of an isolated suite, as a `thus`, or as a scenario.
// Each function returns the failure that the runner is to report.
import { isTimeout, TIMEOUT_CODE } from '../../steps/errors';
import { explain } from '../../steps/failures/failure';
import { joinErrors } from '../../steps/failures/join';
import { isSkip } from '../../steps/failures/thrown';
import { isPromise } from '../../steps/platform';
import { originOf } from '../../steps/running/within';
import { lineOf, type StepUse } from '../../steps/use';
import type { Scenario } from '../gherkin/feature';
import { allowSync, setLimit, setNote, takeGivenError, type StepLine } from '../mocha/runnable';
import type { Attempt, OpenSuite } from './attempt';
import type { Call } from './call';
import { suiteMark } from './marks';
import type { Routine } from './routine';
import { stepLine, StepList } from './step-list';

type Failure = Error | undefined;

/** A `given` or `when` of a plain suite. The first one looks up all the steps of its suite. */
export function* runSuiteStep(call: Call, open: OpenSuite, use: StepUse): Routine<Failure> {
  const hook = call.runnable;
  if (open.steps === undefined) {
    const isNeeded = open.runner.hasTestsToRun(open.suite);
    open.steps = isNeeded ? new StepList(suiteMark(open.suite).steps, call.tagsOf) : null;
  }
  const { steps } = open;
  if (steps?.unresolved?.use === use) {
    setNote(hook, { steps: [{ text: lineOf(use), outcome: 'failed' }] });
    return steps.unresolved.error;
  }
  if (!steps || steps.unresolved) {
    setNote(hook, undefined);
    return undefined;
  }
  const error = yield* call.run(() => call.runStep(use, steps.matchOf(use)));
  setNote(hook, { steps: [stepLine(use, hook, error !== undefined)] });
  return error;
}

/** A step of an isolated suite. Its failure becomes the test's, since a failed hook would end the whole suite. */
export function* runIsolatedStep(call: Call, attempt: Attempt, use: StepUse): Routine<undefined> {
  const hook = call.runnable as Mocha.Hook;
  attempt.steps ??= new StepList(isolatedSteps(attempt.test.parent), call.tagsOf);
  const { steps } = attempt;
  if (steps.unresolved) {
    attempt.setUpError = steps.unresolved.error;
    attempt.show({ text: lineOf(steps.unresolved.use), outcome: 'failed' });
    return;
  }
  attempt.setUpError = yield* call.run(
    () => call.runStep(use, steps.matchOf(use)),
    (error) => error ?? givenFailureOf(hook),
  );
  attempt.show(stepLine(use, hook, attempt.setUpError !== undefined));
}

/** An error that the step has given to `this.test.error()` stands, even if the step then skips. */
function givenFailureOf(hook: Mocha.Hook): Failure {
  const error = takeGivenError(hook);
  if (error) hook.pending = false;
  return error;
}

function isolatedSteps(suite: Mocha.Suite | undefined): StepUse[] {
  if (!suite || !suiteMark(suite).isolatedIn) return [];
  return [...isolatedSteps(suite.parent), ...suiteMark(suite).steps];
}

export function* runThus(call: Call, attempt: Attempt, use: StepUse): Routine<Failure> {
  const steps = new StepList([use], call.tagsOf);
  if (steps.unresolved) return steps.unresolved.error;
  const body = (): unknown => {
    allowSync(attempt.test);
    return call.runStep(use, steps.matchOf(use));
  };
  return yield* call.run(body, (error) => attempt.conclude(error));
}

/** A scenario is one test. Mocha's timeout applies to each of its steps. */
export function* runScenario(call: Call, attempt: Attempt, scenario: Scenario): Routine<Failure> {
  const steps = new StepList(scenario.steps, call.tagsOf);
  const progress = new Progress(scenario, call, steps);
  if (steps.unresolved) {
    progress.noteSteps();
    return steps.unresolved.error;
  }
  return yield* call.run(
    () => progress.runSteps(),
    (error) => attempt.conclude(progress.end(error), progress.hasFailedInBackground()),
  );
}

/** How far one attempt at a scenario has got. */
class Progress {
  private readonly lines: StepLine[] = [];
  /** Under `@soft`, the failures of the `Then` steps so far. */
  private readonly softFailures: Error[] = [];
  private readonly limit: number;
  private isInStep = false;

  constructor(
    private readonly scenario: Scenario,
    private readonly call: Call,
    private readonly steps: StepList,
  ) {
    this.limit = call.runnable.timeout();
  }

  async runSteps(): Promise<void> {
    const { call } = this;
    const test = call.runnable;
    for (const use of this.scenario.steps) {
      if (this.softFailures.length > 0 && !use.asserts) break;
      if (test.timeout() !== this.limit) setLimit(test, this.limit);
      call.startedAt = call.now();
      this.isInStep = true;
      let failed = false;
      try {
        const result = call.runStep(use, this.steps.matchOf(use));
        if (isPromise(result)) {
          test.resetTimeout();
          await result;
        }
      } catch (error) {
        if (!call.running || !this.keepSoftly(use, error as Error)) throw error;
        failed = true;
      }
      if (!call.running || test.pending) return;
      // No timer can fire while a step blocks.
      if (!failed && call.timeLeft() < 0) throw Object.assign(new Error('Timeout'), { code: TIMEOUT_CODE });
      this.endStep(use, failed);
    }
    // When a test ends, Mocha holds its whole duration against the timeout.
    setLimit(test, 0);
  }

  /** Returns the scenario's failure. */
  end(error: Error | undefined): Error | undefined {
    const test = this.call.runnable;
    const stopped = this.isInStep && this.scenario.steps[this.lines.length];
    if (stopped) this.endStep(stopped, true);
    this.noteSteps();
    setLimit(test, this.limit);
    if (this.softFailures.length === 0) return error;
    test.pending = false;
    return joinErrors(error ? [...this.softFailures, error] : this.softFailures);
  }

  hasFailedInBackground(): boolean {
    return this.lines.slice(0, this.scenario.background).some(({ outcome }) => outcome === 'failed');
  }

  noteSteps(): void {
    const unreached = this.scenario.steps.slice(this.lines.length).map((use): StepLine => {
      return { text: lineOf(use), outcome: use === this.steps.unresolved?.use ? 'failed' : 'skipped' };
    });
    setNote(this.call.runnable, { steps: this.lines.concat(unreached), scenario: true });
  }

  private endStep(use: StepUse, failed: boolean): void {
    const { runnable, step, startedAt } = this.call;
    // Its cleanups get as long as it had.
    if (step) step.timeLimit = runnable.timeout();
    this.lines.push(stepLine(use, runnable, failed, this.call.now() - startedAt));
    this.isInStep = false;
  }

  private keepSoftly(use: StepUse, error: Error): boolean {
    if (!this.scenario.soft || !use.asserts || isSkip(error) || isTimeout(error)) return false;
    this.softFailures.push(explain(error, originOf(error), undefined, this.call.partOf.runner.fullTrace));
    return true;
  }
}
