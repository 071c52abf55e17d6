// What a call is a part of: a suite that has begun, or one attempt at a test. Each owns a world and its cleanups.
import { codedError } from '../../steps/errors';
import { blamesCodeUnderTest, errorsWithin } from '../../steps/failures/thrown';
import { wallTime } from '../../steps/platform';
import { Scope, type State } from '../../steps/running/scope';
import type { Subject } from '../../steps/running/subject';
import { isReserved, releaserOf } from '../../steps/running/world';
import { currentRetryOf, isRefusalOfMocha, noteOf, setNote, type StepLine } from '../mocha/runnable';
import type { CallOwner } from './call';
import { Evidence } from './evidence';
import { isUncaught } from './failure';
import { suiteMark, testMark } from './marks';
import type { Runner } from './runner-interface';
import type { StepList } from './step-list';
import { scenarioHooksOf, tagsOf } from './tags';

/** A suite that has begun and not ended. Its tests share its world. */
export class OpenSuite implements CallOwner {
  readonly test = undefined;
  readonly scope: Scope;
  /** Set when its first step is reached. It is null if no test needs the steps. */
  steps: StepList | null | undefined = undefined;
  readonly since = wallTime();
  private readonly releaseWorld: () => void;

  constructor(
    readonly runner: Runner,
    readonly suite: Mocha.Suite,
    readonly parent: OpenSuite | undefined,
  ) {
    this.scope = new Scope(suite.ctx, parent?.scope);
    this.releaseWorld = releaserOf(suite.ctx);
  }

  subject(): Subject {
    const { suite } = this;
    return { title: suite.title, tags: tagsOf(suite), file: suite.file, attempt: 1, since: this.since };
  }

  /** A suite's hooks fail one by one, so each has its own. */
  evidence(): Evidence {
    return new Evidence(this.suite.title);
  }

  /** This suite, or the one around it that is `suite`. */
  find(suite: Mocha.Suite): OpenSuite {
    return this.suite === suite || !this.parent ? this : this.parent.find(suite);
  }

  end(): void {
    if (this.parent && !this.scope.pinned) this.releaseWorld();
  }
}

/** One attempt at a test, from its `beforeEach` hooks to its `afterEach` hooks. A retry is a new attempt. */
export class Attempt implements CallOwner {
  readonly runner: Runner;
  /**
   * Where its `beforeScenario` functions run: around the each-hooks of this suite. For an isolated test, that is the
   * outermost isolated suite, and the scope has the fresh world that the test shares with its hooks.
   */
  readonly setUp: { suite: Mocha.Suite; scope: Scope } | undefined;
  /** Holds the cleanups of the test's own body. */
  readonly scope: Scope;
  /** Why something before the test failed. It becomes the test's failure. */
  setUpError: Error | undefined = undefined;
  /** The test's failure, once it has ended. */
  error: Error | undefined = undefined;
  /** The steps of the isolated suites around it, once the first is reached. */
  steps: StepList | undefined = undefined;
  hasFixtureFailed = false;
  private readonly since: number;
  /** What its `beforeScenario` functions have assigned on a shared world, as it was before. */
  private replaced: [key: string, field: PropertyDescriptor | undefined][] = [];
  private ownEvidence: Evidence | undefined = undefined;

  /** @param earlierError for a retry, why the attempt before it failed */
  constructor(
    readonly test: Mocha.Test,
    private readonly suite: OpenSuite,
    readonly earlierError: Error | undefined,
  ) {
    this.runner = suite.runner;
    this.since = suite.steps ? suite.since : wallTime();
    if (noteOf(test)) setNote(test, undefined);

    const { isolatedIn } = suiteMark(suite.suite);
    let around = suite.scope;
    if (isolatedIn) {
      around = new Scope(Object.create(around.state) as State, around);
      around.isFresh = true;
      test.ctx = around.state as Mocha.Context;
    } else if (scenarioHooksOf(test).length > 0) around = new Scope(around.state, around);
    this.setUp = around === suite.scope ? undefined : { suite: isolatedIn ?? suite.suite, scope: around };
    this.scope = new Scope(around.state, around);
  }

  subject(): Subject {
    const { test } = this;
    return {
      title: test.title,
      tags: tagsOf(test),
      file: test.file,
      attempt: currentRetryOf(test) + 1,
      since: this.since,
    };
  }

  evidence(): Evidence {
    this.ownEvidence ??= new Evidence(this.test.title);
    return this.ownEvidence;
  }

  /** Call it before its `beforeScenario` functions, and the function that it returns after them. */
  watchSetUp(): () => void {
    const { state } = this.suite.scope;
    if (this.scope.state !== state) return () => {};
    const before = Object.getOwnPropertyDescriptors(state) as Record<string, PropertyDescriptor | undefined>;
    return () => {
      const assigned = Object.keys(state).filter(
        (key) => !isReserved(key) && !Object.is(before[key]?.value, Reflect.get(state, key)),
      );
      this.replaced = assigned.map((key) => [key, before[key]]);
    };
  }

  /** A plain test shares its suite's world, and the tests after it must not get what was set up for it. */
  undoSetUp(): void {
    const { state } = this.suite.scope;
    for (const [key, field] of this.replaced.splice(0)) {
      if (field) Reflect.defineProperty(state, key, field);
      else Reflect.deleteProperty(state, key);
    }
  }

  /** Adds a step of its setup to what the reporter shows with the test. */
  show(line: StepLine): void {
    const steps = noteOf(this.test)?.steps;
    if (steps) steps.push(line);
    else setNote(this.test, { steps: [line] });
  }

  /** What is reported for the test once its body has ended. This decides on skips and known failures. */
  conclude(error: Error | undefined, isInSetUp = false): Error | undefined {
    const { test, earlierError } = this;
    if (test.pending) {
      // A retry that skips has not shown that the failure is gone.
      if (earlierError) test.pending = false;
      return earlierError;
    }
    if (isInSetUp || (error && this.hasFixtureFailed) || !testMark(test)?.failing) return error;
    if (!error) {
      return codedError('UNEXPECTED_PASS', 'This test is marked as failing, but it passed. Remove the mark.');
    }
    if (!canBeExpected(error)) return error;
    setNote(test, { steps: [], ...noteOf(test), knownFailure: true });
    return undefined;
  }

  /** Drops the fresh world, which the test would otherwise hold until the run ends. */
  end(): void {
    if (this.setUp) this.test.ctx = this.suite.suite.ctx;
  }
}

/** An uncaught error cannot be the known failure, since another test may have caused it. */
function canBeExpected(error: Error): boolean {
  return blamesCodeUnderTest(error) && !isRefusalOfMocha(error) && !errorsWithin(error).some(isUncaught);
}
