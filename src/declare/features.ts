import { readFeature, type Group, type Scenario } from '../gherkin/feature';
import { withSteps } from '../run/call';
import { markTest, suiteMark } from '../run/marks';
import { setPlace } from '../plan/places';
import { adapted } from '../run/parts';
import type { SuiteBuilder } from './suite-builder';
import { adapterOf, type ScenarioAdapter } from './feature-rules';

type Functions = SuiteBuilder['context'];

/**
 * Declares a `.feature` file as a suite. Under our own rules it is an isolated one, which gives each scenario a fresh
 * world and its own cleanup.
 */
export function declareFeature(builder: SuiteBuilder, file: string, text?: string): void {
  const { root } = builder;
  const feature = readFeature(file, adapterOf(root, file) !== undefined, { text });
  if (feature) declareGroup(builder, root, file, feature);
}

/** As `declareFeature`, for a feature that has been read, or for some of its scenarios. */
export function declareGroup(
  { context }: SuiteBuilder,
  root: Mocha.Suite,
  file: string,
  feature: Group,
): void {
  const adapter = adapterOf(root, file);
  const declare = ({ title, name, line, tags, only, scenarios, rules }: Group): void => {
    const isolated = only ? context.describe.isolated.only : context.describe.isolated;
    const suite = (adapter ? context.describe : isolated)(title, () => {
      for (const scenario of scenarios) {
        const test = adapter ? declareForeign(context, scenario, adapter) : declareOwn(context, scenario);
        setPlace(test, scenario.location);
      }
      rules.forEach(declare);
    });
    setPlace(suite, { file, line });
    suiteMark(suite).feature = { name, tags, isForeign: adapter !== undefined };
  };
  declare(feature);
}

function declareOwn({ it }: Functions, scenario: Scenario): Mocha.Test {
  const { tags } = scenario;
  // A mistake may be why it has no steps.
  const isEmpty = scenario.steps.length === 0 && scenario.mistakes.length === 0;
  const pending = isEmpty || tags.includes('@skip');
  const test = withSteps((fn) => (scenario.only ? it.only : it)(scenario.title, pending ? undefined : fn));
  if (scenario.timeout !== undefined) test.timeout(scenario.timeout);
  if (scenario.retries !== undefined) test.retries(scenario.retries);
  return markTest(test, { scenario, tags, failing: tags.includes('@failing') });
}

function declareForeign({ it }: Functions, scenario: Scenario, adapter: ScenarioAdapter): Mocha.Test {
  const test = withSteps((fn) => it(scenario.title, fn));
  adapted.tests.set(test, adapter(scenario));
  return markTest(test, { scenario, tags: scenario.tags });
}
