import { printError, setImmediate } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { setFeatureRules, type FeatureRules } from '../declare/feature-rules';
import { isFeatureFile } from '../gherkin/file-names';
import { isMochaCommand, isWorkerProcess } from '../mocha/command';
import { fail } from '../mocha/failing';
import { optionsOf, type MochaModule } from '../mocha/host';
import { untimedHooks } from '../mocha/light-hook';
import { runDeclaredStep } from '../run/call';
import { observe } from '../run/observers';
import type { OpenSuite } from '../run/open-suite';
import { reportable } from '../run/verdict';
import { setWay, type Way } from '../run/ways/way';
import { configurationFileIn } from './configuration-file';
import { faultyExpression } from './faulty-expression';
import { followPool } from './pool';
import { joinWorkerSpan } from './running/outside-mocha';
import type { Venue } from './running/part-call';
import { failOnRejections } from './running/rejections';
import { Span } from './running/run-hooks';
import { CucumberScenario } from './running/scenario';
import { runtime } from './runtime';
import { strayImport, tellOfStrayImportAtExit } from './stray-import';
import type { Hook } from './support';
import { passOnWorkerCount, refuseSupportInSpecs, setWorkerVariables } from './workers';

export const rules: FeatureRules = {
  name: 'fredastaire/cucumber',
  adopt(host, root) {
    const newRunnable = untimedHooks(host);
    addRootHooks(host, root, (stage) => ({ stage, newRunnable: () => newRunnable(stage.host.runner) }));
    followRejections(root);
    tellOfUnreadConfiguration();
    followPool(host, root);
    passOnWorkerCount(root);
    refuseSupportInSpecs(root);
    return (scenario) => new CucumberScenario(scenario, newRunnable);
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
  venueOf: (suite: OpenSuite) => Omit<Venue, 'scope'>,
): void {
  let span: Span | undefined;
  let refusal: Error | undefined;
  const begin = async (suite: OpenSuite): Promise<Error | undefined> => {
    refusal = strayImport() ?? faultyExpression();
    span = refusal || isWorkerProcess() ? undefined : new Span(suite.scope, runsHere);
    return refusal ?? (span ? span.begin(venueOf(suite)) : joinWorkerSpan(host, venueOf(suite)));
  };
  const end = async (suite: OpenSuite): Promise<Error | undefined> => {
    if (refusal) return undefined;
    // A step may have loaded it.
    return (await span?.end(venueOf(suite))) ?? strayImport();
  };

  const before: Way<OpenSuite> = {
    run: (_call, suite, done) => void begin(suite).catch(reportable).then(done),
  };
  const after: Way<OpenSuite> = {
    run({ runnable }, suite, done) {
      const report = (error: Error | undefined): void => {
        // Given to `done`, it would keep the user's own `after` hooks from running.
        if (error) fail(suite.host.runner, runnable, error);
        done();
      };
      void end(suite).catch(reportable).then(report);
    },
  };
  root.once('beforeAll', (hook) => setWay(hook, before)).beforeAll('BeforeAll', runDeclaredStep);
  root.once('afterAll', (hook) => setWay(hook, after)).afterAll('AfterAll', runDeclaredStep);
}

/** Tests in code keep our own rule. */
function followRejections(root: Mocha.Suite): void {
  observe(root, 'rejections', (role, mocha) => {
    const isLastRun = runtime().isBorrowed || (isMochaCommand() && !(mocha && optionsOf(mocha).watch));
    return {
      start(runner) {
        failOnRejections(true);
        // The main process runs no test. A rejection there comes from support code, a formatter or a plugin.
        if (role !== 'main') {
          runner.on('suite', (suite) => failOnRejections(suite.root || isFeatureFile(suite.file)));
        }
        runner.once('end', () => isLastRun || setImmediate(failOnRejections, false));
      },
    };
  });
}
