// How a `beforeScenario` function runs.
import { addNote } from '../../../steps/failures/failure';
import { registry, type ScenarioHook } from '../../../steps/registry/store';
import { Frame } from '../../../steps/running/frame';
import { within } from '../../../steps/running/within';
import { showSite } from '../../../steps/site';
import type { MochaModule } from '../../mocha/host';
import { hookAdder, type AddHook } from '../../mocha/light-hook';
import { hasTestsToRun } from '../../mocha/runner';
import { hooksOf } from '../../mocha/suite';
import { runDeclaredStep, type Call, type Done } from '../call';
import { suiteMark } from '../marks';
import type { OpenSuite } from '../open-suite';
import { needsTag, newHooksOf } from '../scenario-hooks';
import { rewordTimeout } from '../timeouts';
import { reportable } from '../verdict';
import { setWay, type Way } from './way';

/** Gives each plain suite a `before` hook for each function that it is the outermost to match. */
export function addScenarioHooks(host: MochaModule, root: Mocha.Suite): void {
  if (!registry.scenarioHooks?.some(needsTag)) return;
  const addHook = hookAdder(host, runDeclaredStep);
  const visit = (suite: Mocha.Suite): void => {
    if (!usesSharedWorld(suite)) return;
    // The root may be running for a second time.
    if (!suiteMark(suite).scenarioHooks) addFirst(suite, newHooksOf(suite), addHook);
    suite.suites.forEach(visit);
  };
  root.suites.forEach(visit);
}

export function runScenarioHook({ fn, site }: ScenarioHook, call: Call, done: Done): void {
  const { scope } = call;
  const body = (): unknown => within(new Frame(scope, call), () => fn.call(scope.state));
  call.runBody(body, done, (error) => {
    const failure = error && reportable(error);
    if (!failure) return undefined;
    rewordTimeout(failure, call.runnable, 'beforeScenario() function');
    addNote(failure, `In the beforeScenario() at ${showSite(site)}`);
    return failure;
  });
}

function addFirst(suite: Mocha.Suite, entries: ScenarioHook[], addHook: AddHook): void {
  suiteMark(suite).scenarioHooks = entries;
  const hooks = hooksOf(suite, 'beforeAll');
  const ownCount = hooks.length;
  for (const entry of entries) {
    setWay(addHook(suite, 'beforeAll', `beforeScenario ${entry.scope?.tags}`), asSuiteHook(entry));
  }
  hooks.unshift(...hooks.splice(ownCount));
}

/** It runs and fails as a `given` does. */
function asSuiteHook(entry: ScenarioHook): Way<OpenSuite> {
  return {
    run(call, { host, suite }, done) {
      if (!hasTestsToRun(host.runner, suite)) return done();
      runScenarioHook(entry, call, (error) =>
        error ? host.failSetUp(call.runnable as Mocha.Hook, error, done) : done(),
      );
    },
  };
}

/** A suite that only holds isolated suites leaves the functions to their tests. */
function usesSharedWorld(suite: Mocha.Suite): boolean {
  const { isolatedIn, feature } = suiteMark(suite);
  if (isolatedIn ?? feature) return false;
  return suite.tests.length + hooksOf(suite, 'beforeAll').length > 0 || suite.suites.some(usesSharedWorld);
}
