// Which `beforeScenario` functions run where.
import { scenarioHooksFor } from '../../steps/registry/scenario-hooks';
import { registry, type ScenarioHook } from '../../steps/registry/store';
import { suiteMark } from './marks';
import { tagsOf } from './tags';

/** The functions to run before one test. */
export function scenarioHooksOf(test: Mocha.Test): readonly ScenarioHook[] {
  const { parent } = test;
  if (!registry.scenarioHooks?.length || !parent) return [];
  const { isolatedIn, feature } = suiteMark(parent);
  if (isolatedIn) return scenarioHooksFor(() => tagsOf(test));
  // A scenario under cucumber-js's rules runs them itself.
  return feature ? [] : newHooksOf(test);
}

/** Of the functions that a plain suite or test asks for with its tags, those that no suite around it runs. */
export function newHooksOf(subject: Mocha.Suite | Mocha.Test): ScenarioHook[] {
  const isRunBy = (suite: Mocha.Suite | undefined, hook: ScenarioHook): boolean =>
    suite !== undefined && (suiteMark(suite).scenarioHooks?.includes(hook) || isRunBy(suite.parent, hook));
  return scenarioHooksFor(() => tagsOf(subject)).filter(
    (hook) => needsTag(hook) && !isRunBy(subject.parent, hook),
  );
}

/** An expression such as `not @slow` holds with no tag at all, so no tag has asked for its function. */
export function needsTag({ scope }: ScenarioHook): boolean {
  return scope !== undefined && !scope.holds([]);
}
