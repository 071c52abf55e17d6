import { resolve } from 'node:path';
import { readFeature, type Group } from '../gherkin/feature';
import type { Declarer } from './declarer';
import { markTest } from '../run/marks';
import { setPlace } from '../run/places';
import { runDeclaredStep } from '../run/call';
import { ScenarioSteps } from '../run/ways/scenario';
import { setWay } from '../run/ways/way';

/** Declares a `.feature` file as an isolated suite, which gives each scenario a fresh world and its own clean-up. */
export function declareFeature({ context: { describe, it } }: Declarer, file: string): void {
  const declare = ({ title, line, only, scenarios, rules }: Group): void => {
    const suite = (only ? describe.isolated.only : describe.isolated)(title, () => {
      for (const scenario of scenarios) {
        const { tags } = scenario;
        const pending = scenario.steps.length === 0 || tags.includes('@skip');
        const test = (scenario.only ? it.only : it)(scenario.title, pending ? undefined : runDeclaredStep);
        if (scenario.timeout !== undefined) test.timeout(scenario.timeout);
        if (scenario.retries !== undefined) test.retries(scenario.retries);
        setWay(test, new ScenarioSteps(scenario));
        setPlace(test, scenario.location);
        markTest(test, { scenario, tags, failing: tags.includes('@failing') });
      }
      rules.forEach(declare);
    });
    setPlace(suite, { file: resolve(file), line });
  };
  const feature = readFeature(resolve(file));
  if (feature) declare(feature);
}
