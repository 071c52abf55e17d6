// The interface that `check` and `steps` give Mocha: ours, but where Mocha would run, it reports and ends.
import { join, resolve } from 'node:path';
import { exit, fs } from '../../steps/platform';
import { maskAll } from '../../steps/secrets/mask';
import { bindInterface } from '../bind';
import { findMocha, optionsOf } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { reportDeclaredMistakes } from './mistakes';
import { survey } from './survey';
import { trackOwners, type Owners } from './parallel';

export = function surveyInterface(root: Mocha.Suite): void {
  const folder = process.env.FREDASTAIRE_SURVEY_FOLDER ?? '';
  bindInterface(root);
  let hasLoaded = false;
  root.once('require', () => (hasLoaded = true));
  aroundRun(findMocha(root), root, (mocha) => {
    const report = (owners: Owners): void => {
      const write = (): never => {
        reportDeclaredMistakes(root, usesWorkers(mocha));
        const specs = mocha.files.map((file) => resolve(file));
        const { ignore = [] } = mocha.options as { ignore?: string[] };
        fs.writeFileSync(
          join(folder, 'survey.json'),
          JSON.stringify({ ...maskAll(survey(root, specs, owners)), specs, ignore }),
        );
        // A step file may have opened something that would keep the process alive.
        return exit(0);
      };
      if (optionsOf(mocha).delay) root.once('run', write);
      else write();
    };
    if (hasLoaded) report(new Map());
    else loadSpecs(mocha, folder).then(report).catch(fail);
    return undefined;
  });
};

/** With `parallel`, Mocha has loaded no spec yet. That holds with one job too, where it has no workers. */
async function loadSpecs(mocha: Mocha, folder: string): Promise<Owners> {
  const only = JSON.parse(fs.readFileSync(join(folder, 'specs.json'), 'utf8')) as string[];
  if (only.length > 0) mocha.files = only;
  const owners = usesWorkers(mocha) ? trackOwners(mocha.suite) : (new Map() as Owners);
  await mocha.loadFilesAsync();
  return owners;
}

function fail(error: unknown): never {
  console.error(error);
  return exit(1);
}
