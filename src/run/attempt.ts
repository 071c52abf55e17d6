import { codedError, isTimeout, kindOf, type ErrorKind } from '../../steps/errors';
import { Scope, type State } from '../../steps/running/scope';
import { lineOf, type StepUse } from '../../steps/use';
import { allowSync, noteOf, passOver, setNote, type Callback, type StepLine } from '../mocha/runnable';
import { suiteMark, testMark } from './marks';
import { Plan, stepLine } from './plan';
import { Turn } from './turn';
import { runScenario } from './scenario';

/** One attempt at a test, from its `beforeEach` hooks to its `afterEach` hooks. A retry is a new one. */
export class Attempt {
  /** The outermost isolated suite around the test. */
  readonly isolatedIn: Mocha.Suite | undefined;
  /** In an isolated suite, the fresh world that the test shares with its steps and hooks. */
  readonly fresh: Scope | undefined;
  /** What the test's own body registered. */
  own: Scope | undefined = undefined;
  /** Why a step before the test failed. It becomes the test's failure. */
  setUpError: Error | undefined = undefined;
  private plan: Plan | undefined = undefined;

  constructor(
    readonly test: Mocha.Test,
    private readonly suiteScope: Scope,
    private readonly fullTrace: boolean,
  ) {
    this.isolatedIn = suiteMark(test.parent!).isolatedIn;
    if (noteOf(test)) setNote(test, undefined);
    if (!this.isolatedIn) return;
    this.fresh = new Scope(Object.create(suiteScope.state) as State, suiteScope);
    test.ctx = this.fresh.state as Mocha.Context;
  }

  /** Runs a step of an isolated suite. Its failure is kept for the test: a failed hook would end the suite. */
  runStep(turn: Turn, use: StepUse, done: Callback): void {
    const plan = (this.plan ??= new Plan(isolatedSteps(this.test.parent)));
    if (plan.unresolved) {
      this.setUpError = plan.unresolved.error;
      this.show({ text: lineOf(plan.unresolved.use), outcome: 'failed' });
      return passOver(turn.runnable, done);
    }
    turn.body = () => turn.runStep(use, plan.next());
    turn.run((error) => {
      this.show(stepLine(use, turn.runnable, error !== undefined));
      this.setUpError = error;
      done();
    });
  }

  runTest(done: Callback): void {
    if (this.setUpError) return passOver(this.test, done, this.setUpError);
    const { test } = this;
    const around = this.fresh ?? this.suiteScope;
    const turn = new Turn((this.own = new Scope(around.state, around)), test, this.fullTrace);
    const mark = testMark(test);
    if (!mark) return turn.run(done);

    const finish = (error: Error | undefined, inSetUp = false): void =>
      done(mark.failing && !inSetUp && !test.pending ? this.judgeKnownFailure(error) : error);
    if (mark.scenario) {
      return runScenario(turn, mark.scenario, finish);
    }
    const { step } = mark;
    if (step) {
      const plan = new Plan([step]);
      if (plan.unresolved) return passOver(test, done, plan.unresolved.error);
      allowSync(test);
      turn.body = () => turn.runStep(step, plan.next());
    }
    turn.run(finish);
  }

  /** Drops the fresh world, which the test would otherwise hold until the run ends. */
  release(): void {
    if (this.fresh) this.test.ctx = this.suiteScope.state as Mocha.Context;
  }

  private show(line: StepLine): void {
    const steps = noteOf(this.test)?.steps;
    if (steps) steps.push(line);
    else setNote(this.test, { steps: [line] });
  }

  private judgeKnownFailure(error: Error | undefined): Error | undefined {
    if (!error) {
      return codedError('UNEXPECTED_PASS', 'This test is marked as failing, but it passed. Remove the mark.');
    }
    if (!canBeExpected(error, new Set())) return error;
    setNote(this.test, { steps: [], ...noteOf(this.test), knownFailure: true });
    return undefined;
  }
}

function isolatedSteps(suite: Mocha.Suite | undefined): StepUse[] {
  const mark = suite && suiteMark(suite);
  return mark?.isolatedIn ? [...isolatedSteps(suite!.parent), ...mark.steps] : [];
}

/** Our errors that say that the code under test is wrong. All others say that the test is. */
const ASSERTIONS = new Set<ErrorKind | undefined>([
  undefined,
  'STEP_FAILED',
  'RETURNED_FALSE',
  'NON_ERROR_THROWN',
  'ACROSS_FAILED',
]);

function canBeExpected(error: unknown, seen: Set<unknown>): boolean {
  if (typeof error !== 'object' || error === null || seen.has(error)) return true;
  seen.add(error);
  const { cause, errors } = error as { cause?: unknown; errors?: unknown };
  const inner = [cause, ...(Array.isArray(errors) ? (errors as unknown[]) : [])];
  return (
    !isTimeout(error) && ASSERTIONS.has(kindOf(error)) && inner.every((each) => canBeExpected(each, seen))
  );
}
