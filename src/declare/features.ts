import { resolve } from 'node:path';
import { readFeature, type Group, type Scenario } from '../gherkin/feature';
import { runDeclaredStep } from '../run/call';
import { markTest, suiteMark } from '../run/marks';
import { setPlace } from '../plan/places';
import { ScenarioSteps } from '../run/ways/scenario';
import { setWay } from '../run/ways/way';
import type { SuiteBuilder } from './suite-builder';
import { foreignWay, type WayOfScenario } from './feature-rules';

type Functions = SuiteBuilder['context'];

/**
 * Declares a `.feature` file as a suite. Under our own rules it is an isolated one, which gives each scenario a fresh
 * world and its own cleanup.
 */
export function declareFeature(builder: SuiteBuilder, root: Mocha.Suite, given: string): void {
  const file = resolve(given);
  const feature = readFeature(file, foreignWay(root, file) !== undefined);
  if (feature) declareGroup(builder, root, file, feature);
}

/** As `declareFeature`, for a feature that has been read, or for some of its scenarios. */
export function declareGroup(
  { context }: SuiteBuilder,
  root: Mocha.Suite,
  file: string,
  feature: Group,
): void {
  const wayOf = foreignWay(root, file);
  const declare = ({ title, name, line, tags, only, scenarios, rules }: Group): void => {
    const isolated = only ? context.describe.isolated.only : context.describe.isolated;
    const suite = (wayOf ? context.describe : isolated)(title, () => {
      for (const scenario of scenarios) {
        const test = wayOf ? declareForeign(context, scenario, wayOf) : declareOwn(context, scenario);
        setPlace(test, scenario.location);
      }
      rules.forEach(declare);
    });
    setPlace(suite, { file, line });
    suiteMark(suite).feature = { name, tags, isForeign: wayOf !== undefined };
  };
  declare(feature);
}

function declareOwn({ it }: Functions, scenario: Scenario): Mocha.Test {
  const { tags } = scenario;
  // A mistake may be why it has no steps.
  const isEmpty = scenario.steps.length === 0 && scenario.mistakes.length === 0;
  const pending = isEmpty || tags.includes('@skip');
  const test = (scenario.only ? it.only : it)(scenario.title, pending ? undefined : runDeclaredStep);
  if (scenario.timeout !== undefined) test.timeout(scenario.timeout);
  if (scenario.retries !== undefined) test.retries(scenario.retries);
  setWay(test, new ScenarioSteps(scenario));
  return markTest(test, { scenario, tags, failing: tags.includes('@failing') });
}

function declareForeign({ it }: Functions, scenario: Scenario, wayOf: WayOfScenario): Mocha.Test {
  const test = it(scenario.title, runDeclaredStep);
  setWay(test, wayOf(scenario));
  return markTest(test, { scenario, tags: scenario.tags });
}
