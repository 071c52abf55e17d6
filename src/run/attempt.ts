import type { Subject } from '../../steps/running/subject';
import { Scope, type State } from '../../steps/running/scope';
import { isReserved } from '../../steps/running/world';
import { currentRetryOf, noteOf, setNote, type StepLine } from '../mocha/runnable';
import { Evidence } from './evidence';
import type { Stage } from './call';
import { suiteMark } from './marks';
import type { OpenSuite, StageHost } from './open-suite';
import { scenarioHooksOf } from './scenario-hooks';
import type { StepList } from './step-list';
import { tagsOf } from './tags';

/** One attempt at a test, from its `beforeEach` hooks to its `afterEach` hooks. A retry is a new one. */
export class Attempt implements Stage {
  readonly host: StageHost;
  /**
   * Where its `beforeScenario` functions run: around the each-hooks of this suite. If it is isolated, that is the
   * outermost isolated suite, and the scope has the fresh world that the test shares with its hooks.
   */
  readonly setUp: { suite: Mocha.Suite; scope: Scope } | undefined;
  /** Holds what the test's own body registers. */
  readonly scope: Scope;
  /** Why something before the test failed. It becomes the test's failure. */
  setUpError: Error | undefined = undefined;
  /** The steps of the isolated suites around it, once the first is reached. */
  steps: StepList | undefined = undefined;
  /** What its `beforeScenario` functions have assigned on a shared world, as it was before. */
  private replaced: [key: string, field: PropertyDescriptor | undefined][] = [];
  private ownEvidence: Evidence | undefined = undefined;

  /** @param earlierError for a retry, why the attempt before it failed */
  constructor(
    readonly test: Mocha.Test,
    private readonly suite: OpenSuite,
    readonly earlierError: Error | undefined,
  ) {
    this.host = suite.host;
    if (noteOf(test)) setNote(test, undefined);
    const { isolatedIn } = suiteMark(suite.suite);
    let around = suite.scope;
    if (isolatedIn) {
      around = new Scope(Object.create(around.state) as State, around);
      test.ctx = around.state as Mocha.Context;
    } else if (scenarioHooksOf(test).length > 0) around = new Scope(around.state, around);
    this.setUp = around === suite.scope ? undefined : { suite: isolatedIn ?? suite.suite, scope: around };
    this.scope = new Scope(around.state, around);
  }

  subject(): Subject {
    const { test } = this;
    return { title: test.title, tags: tagsOf(test), file: test.file, attempt: currentRetryOf(test) + 1 };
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

  /** Drops the fresh world, which the test would otherwise hold until the run ends. */
  end(): void {
    if (this.setUp) this.test.ctx = this.suite.suite.ctx;
  }
}
