import { printError, setImmediate } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { setFeatureRules, type FeatureRules } from '../declare/feature-rules';
import { isFeatureFile } from '../gherkin/file-names';
import { isMochaCommand, isWorkerProcess } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { untimedHooks } from '../mocha/light-hook';
import type { OpenSuite } from '../run/attempt';
import { reportable } from '../run/failure';
import { onRun } from '../run/observers';
import { adapted, type HookRoutine } from '../run/parts';
import { wait, type Routine } from '../run/routine';
import { configurationFileIn } from './configuration-file';
import { faultyExpression, strayImport, tellOfStrayImportAtExit } from './refusals';
import { followPool, passOnWorkerCount, refuseSupportInSpecs, setWorkerVariables } from './workers';
import { joinWorkerSpan } from './running/outside-mocha';
import type { CallContext } from './running/part-call';
import { failOnRejections } from './running/rejections';
import { Span } from './running/run-hooks';
import { runScenario } from './running/scenario';
import { runtime } from './runtime';
import type { Hook } from './support';

export const rules: FeatureRules = {
  name: 'fredastaire/cucumber',
  adopt(host, root) {
    const newHook = untimedHooks(host);
    addRootHooks(host, root, (owner) => ({ owner, newHook: (fn) => newHook(owner.suite, fn) }));
    followRejections(root);
    tellOfUnreadConfiguration();
    followPool(host, root);
    passOnWorkerCount(root);
    refuseSupportInSpecs(root);
    return (scenario) => (attempt) => runScenario(attempt, scenario, newHook);
  },
};

setWorkerVariables();

/** For each step, hook and World that is registered. To import a name, such as `DataTable`, changes no rules. */
export function useCucumberRules(): void {
  tellOfStrayImportAtExit();
  setFeatureRules(rules);
}

let hasToldOfConfiguration = false;

/** Its tags, paths and formatters would be left out without a word. */
function tellOfUnreadConfiguration(): void {
  if (hasToldOfConfiguration || runtime().isBorrowed || isWorkerProcess() || workerNumber() !== undefined) {
    return;
  }
  hasToldOfConfiguration = true;
  const file = configurationFileIn();
  if (file) {
    printError(
      `${file} is not read by this command. To run the project as it says, use: fredastaire cucumber`,
    );
  }
}

function runsHere({ isOnCoordinator }: Hook): boolean {
  return !isOnCoordinator || workerNumber() === undefined;
}

/** They are added before the user's, so that no failure of those can keep `AfterAll` from running. */
function addRootHooks(
  host: MochaModule,
  root: Mocha.Suite,
  contextOf: (suite: OpenSuite) => Omit<CallContext, 'scope'>,
): void {
  let span: Span | undefined;
  let refusal: Error | undefined;
  const begin = async (suite: OpenSuite): Promise<Error | undefined> => {
    refusal = strayImport() ?? faultyExpression();
    span = refusal || isWorkerProcess() ? undefined : new Span(suite.scope, runsHere);
    return refusal ?? (span ? span.begin(contextOf(suite)) : joinWorkerSpan(host, contextOf(suite)));
  };
  const end = async (suite: OpenSuite): Promise<Error | undefined> => {
    if (refusal) return undefined;
    // A step may have loaded it.
    return (await span?.end(contextOf(suite))) ?? strayImport();
  };

  const before: HookRoutine = (_hook, suite) => failureOf(begin(suite));
  const after: HookRoutine = function* (hook, suite) {
    const error = yield* failureOf(end(suite));
    // Returned, it would keep the user's own `after` hooks from running.
    if (error) suite.runner.fail(hook, error);
    return undefined;
  };
  // The routines take the place of these functions.
  root.once('beforeAll', (hook) => adapted.hooks.set(hook, before)).beforeAll('BeforeAll', () => {});
  root.once('afterAll', (hook) => adapted.hooks.set(hook, after)).afterAll('AfterAll', () => {});
}

function failureOf(hooks: Promise<Error | undefined>): Routine<Error | undefined> {
  return wait((done) => void hooks.catch(reportable).then(done));
}

/** Tests in code keep our own rule. */
function followRejections(root: Mocha.Suite): void {
  onRun(root, (run) => {
    const { mocha, role } = run;
    const isLastRun = runtime().isBorrowed || (isMochaCommand() && !(mocha && optionsOf(mocha).watch));
    run.observe({
      start(runner) {
        failOnRejections(true);
        // The main process runs no test. A rejection there comes from support code, a formatter or a plugin.
        if (role.runsTests) {
          runner.on('suite', (suite) => failOnRejections(suite.root || isFeatureFile(suite.file)));
        }
        runner.once('end', () => isLastRun || setImmediate(failOnRejections, false));
      },
    });
  });
}
