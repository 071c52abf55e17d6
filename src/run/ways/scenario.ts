import { isTimeout, TIMEOUT_CODE } from '../../../steps/errors';
import { explain } from '../../../steps/failures/failure';
import { joinErrors } from '../../../steps/failures/join';
import { isSkip } from '../../../steps/failures/thrown';
import { isPromise, now } from '../../../steps/platform';
import { originOf } from '../../../steps/running/within';
import { lineOf, type StepUse } from '../../../steps/use';
import type { Scenario } from '../../gherkin/feature';
import { setLimit, setNote, type StepLine } from '../../mocha/runnable';
import type { Attempt } from '../attempt';
import type { Call, Done } from '../call';
import { stepLine, StepList } from '../step-list';
import { concludeTest } from '../test-outcome';
import type { Way } from './way';

/** A scenario: one test, with Mocha's timeout applied to each of its steps. */
export class ScenarioSteps implements Way<Attempt> {
  constructor(private readonly scenario: Scenario) {}

  run(call: Call, attempt: Attempt, done: Done): void {
    const steps = new StepList(this.scenario.steps, call.tagsOf);
    const progress = new Progress(this.scenario, call, steps);
    if (steps.unresolved) {
      progress.noteSteps();
      return done(steps.unresolved.error);
    }
    call.runBody(
      () => progress.runSteps(),
      done,
      (error) => {
        const failure = progress.end(error);
        return concludeTest(attempt, failure, progress.hasFailedInBackground());
      },
    );
  }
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
      call.startedAt = now();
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
    this.lines.push(stepLine(use, runnable, failed, now() - startedAt));
    this.isInStep = false;
  }

  private keepSoftly(use: StepUse, error: Error): boolean {
    if (!this.scenario.soft || !use.asserts || isSkip(error) || isTimeout(error)) return false;
    this.softFailures.push(explain(error, originOf(error), undefined, this.call.stage.host.fullTrace));
    return true;
  }
}
