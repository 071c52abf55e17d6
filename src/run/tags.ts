// The tags of suites and tests, and the `beforeScenario` functions that those tags ask for.
import { tagsIn } from '../../steps/matching/tags';
import { scenarioHooksFor } from '../../steps/registry/scenario-hooks';
import { registry, type ScenarioHook } from '../../steps/registry/store';
import { suiteMark, testMark } from './marks';

/** The `@words` in its title and in those of the suites around it, and for a scenario, its tags. */
export function tagsOf(subject: Mocha.Suite | Mocha.Test): string[] {
  const outer = subject.parent ? tagsOf(subject.parent) : [];
  return [...new Set([...outer, ...ownTagsOf(subject)])];
}

/** What a suite or test adds to the tags of the suite around it. */
export function ownTagsOf(subject: Mocha.Suite | Mocha.Test): string[] {
  const isTest = 'type' in subject;
  const suite = isTest ? subject.parent : subject;
  const inTitle = suite && suiteMark(suite).feature?.isForeign ? [] : tagsIn(subject.title);
  return isTest ? [...inTitle, ...(testMark(subject)?.tags ?? [])] : inTitle;
}

/** The `beforeScenario` functions to run before one test. */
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
