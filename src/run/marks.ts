import type { ScenarioHook } from '../../steps/registry/store';
import type { StepUse } from '../../steps/use';
import type { Scenario } from '../gherkin/feature';
import { declaredTest } from '../mocha/runnable';

// What was declared about Mocha's suites, hooks and tests. It is kept on them under a symbol, which reporters
// do not copy and which costs less than a WeakMap.
const MARK = Symbol.for('fredastaire.mark');

export interface SuiteMark {
  /** Its setup steps, in order. */
  steps: StepUse[];
  /** The outermost isolated suite that it is, or lies in. */
  isolatedIn: Mocha.Suite | undefined;
  /** After a `thus`, `and` and `but` are tests. */
  afterThus: boolean;
  /** In a plain suite, the `beforeScenario` functions that run once for all of it. */
  scenarioHooks?: ScenarioHook[];
  /** A `before` hook has skipped, or a step has failed, so all that is in it is pending. */
  isSkipped?: boolean;
  /** For the root of a worker: a spec that it has not loaded may have a test to run. */
  hasLateTests?: boolean;
  /** For a feature or a rule. */
  feature?: FeatureMark;
}

export interface FeatureMark {
  /** Its title, without the number that equal titles get. */
  name: string;
  /** Those written above it. Its scenarios have them too. */
  tags: string[];
  /** Whether it runs by another tool's rules, under which a word in a title is no tag. */
  isForeign: boolean;
}

export interface TestMark {
  /** The step of a `thus`. */
  step?: StepUse;
  scenario?: Scenario;
  tags?: string[];
  failing?: boolean;
}

/** A hook that we have declared is a step, or a `beforeScenario` function of a plain suite. */
export interface HookMark {
  use?: StepUse;
  scenarioHook?: ScenarioHook;
}

type Marked<T> = { [MARK]?: T };

export function suiteMark(suite: Mocha.Suite): SuiteMark {
  const marked = suite as Marked<SuiteMark>;
  marked[MARK] ??= {
    steps: [],
    isolatedIn: suite.parent && suiteMark(suite.parent).isolatedIn,
    afterThus: false,
  };
  return marked[MARK];
}

export function testMark(test: Mocha.Test): TestMark | undefined {
  return (declaredTest(test) as Marked<TestMark>)[MARK];
}

export function markTest(test: Mocha.Test, mark: TestMark): Mocha.Test {
  (test as Marked<TestMark>)[MARK] = mark;
  return test;
}

export function hookMark(hook: Mocha.Hook): HookMark | undefined {
  return (hook as Marked<HookMark>)[MARK];
}

export function markHook(hook: Mocha.Hook, mark: HookMark): void {
  (hook as Marked<HookMark>)[MARK] = mark;
}
