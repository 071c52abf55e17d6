// The interface that `check` and `steps` give Mocha: ours, except that it sends a survey in place of running the tests.
import { resolve } from 'node:path';
import { exit } from '../../steps/platform';
import { maskAll } from '../../steps/secrets/mask';
import { bindInterface } from '../bind';
import { trackDefiningSpecs, type DefiningSpecs } from '../declare/defining-specs';
import { findMocha, optionsOf } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { ignoreSettings } from '../settings/settings';
import { reportDeclaredMistakes } from './judge';
import { failLoad, sendAnswer } from './loading-process';
import { survey } from './survey';

export = function surveyInterface(root: Mocha.Suite): void {
  // All projects declare the same tests, and no test runs.
  ignoreSettings(['project', 'projects', 'repeat', 'workers']);
  bindInterface(root);
  let hasLoaded = false;
  root.once('require', () => (hasLoaded = true));
  aroundRun(findMocha(root), root, (mocha) => {
    const report = (definingSpecs: DefiningSpecs): void => {
      const write = (): never => {
        reportDeclaredMistakes(root, usesWorkers(mocha));
        const specs = mocha.files.map((file) => resolve(file));
        sendAnswer({ value: maskAll(survey(root, specs, definingSpecs)) });
        // A step file may have opened something that would keep the process alive.
        return exit(0);
      };
      if (optionsOf(mocha).delay) root.once('run', write);
      else write();
    };
    if (hasLoaded) report(new Map());
    else loadSpecs(mocha).then(report).catch(failLoad);
    return undefined;
  });
};

/** With `parallel`, Mocha has loaded no spec yet. That holds with one job too, where it has no workers. */
async function loadSpecs(mocha: Mocha): Promise<DefiningSpecs> {
  const definingSpecs = usesWorkers(mocha) ? trackDefiningSpecs(mocha.suite) : (new Map() as DefiningSpecs);
  await mocha.loadFilesAsync();
  return definingSpecs;
}
