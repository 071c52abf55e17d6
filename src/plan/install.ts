import { codedError } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import { showWarning, takeWarnings } from '../../steps/warnings';
import { stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { runs } from '../process/runs';
import { onRun } from '../run/observers';
import { projectsOf, workersOf } from '../settings/projects';
import { readInnerSettings, settings } from '../settings/settings';
import type * as Choosing from './choosing';
import { recordPlaces } from './places';
import { PlannedRun } from './planned-run';
import { addProjectSuites, serveProject } from './projects';
import { currentLister, hasRequest, takeRequest, type Lister } from './request';
import type { SelectionSettings } from './selector';
import { mentionSlowLoading } from './slow-loading';
import type { Timings } from './units';

/** Gives each run of a root suite its plan. */
export function installPlan(host: MochaModule, root: Mocha.Suite, timings: Timings | undefined): void {
  // The main process tells a worker which tests to run. A worker filters only those that are declared during the run.
  const isPoolWorker = workerNumber() !== undefined && !runs.isAnyUnfinished();
  // A run that a test starts has no projects.
  const projects = runs.isAnyUnfinished() ? undefined : projectsOf(settings());
  const chosen = {
    ...readOrStop(),
    timings,
    projects,
    ...(isPoolWorker && { shard: undefined, shuffles: false }),
  };
  const hasWorkers = isPoolWorker || workersOf(settings()) !== undefined;
  const lister = currentLister();
  // A test's file is known for certain only from its place.
  if (chosen.shard ?? lister) recordPlaces(root, lister !== undefined);
  root.once('pre-require', (_context, _file, mocha: Mocha) => hasRequest(mocha) && recordPlaces(root));
  if (!settings().independentSpecs && !isPoolWorker && !lister) mentionSlowLoading(host, root);

  onRun(root, (run) => {
    const { mocha } = run;
    const request = mocha && takeRequest(mocha);
    const isAsked = request ?? settings().report ?? (hasWorkers || Object.values(chosen).some(Boolean));
    const selector = mocha && isAsked ? new (choosing().Selector)(mocha, chosen, request) : undefined;
    const planned = new PlannedRun(root, run, request, selector, mocha !== undefined && usesWorkers(mocha));
    planned.projects = projects;
    if (projects && run.role.ownsPlan && !planned.dealsFiles) {
      const [only, other] = projects.chosen;
      planned.beforeRead = () =>
        only && !other ? serveProject(root, only) : addProjectSuites(host, root, projects.chosen);
    }
    run.observe(planned);
    run.follow(planned);
    if (lister) planned.onSelected.push(() => list(planned, lister));
    if (request?.rerunEntry) choosing().keepRerunList(run, planned, request.rerunEntry);
  });

  aroundRun(host, root, (mocha, proceed) => {
    if (lister) silence(mocha);
    if (timings && chosen.shard && usesWorkers(mocha)) {
      const message = `${settings().timings?.source} deals out single tests, and Mocha's --parallel only whole files. Use the setting "workers" in its place.`;
      stopBeforeRun(codedError('INVALID_SETTING', message));
    }
    // A file may have nothing that is selected. Only the main process sees the whole run.
    if (optionsOf(mocha).isWorker) optionsOf(mocha).failZero = false;
    return proceed();
  });
}

function choosing(): typeof Choosing {
  return require('./choosing') as typeof Choosing;
}

function readOrStop(): SelectionSettings {
  const own = runs.isAnyUnfinished() ? readInnerSettings() : settings();
  const { tags, shard, shuffle } = own;
  if (!(tags ?? shard ?? shuffle)) return { tags: undefined, shard: undefined, shuffles: false };
  try {
    return choosing().readSelectionSettings(own);
  } catch (error) {
    return stopBeforeRun(error);
  }
}

/** A list is a dry run with no reporter and no global setup. */
function silence(mocha: Mocha): void {
  Object.assign(mocha.options, { dryRun: true, enableGlobalSetup: false, enableGlobalTeardown: false });
  mocha.reporter(class {} as unknown as Mocha.ReporterConstructor);
}

function list(run: PlannedRun, lister: Lister): void {
  const { reader } = run;
  if (!reader || run.selection?.problems.length) return;
  const tests = run.tests().map((test) => reader.testOf(test));
  for (const test of tests) reader.findLine(test);
  lister(tests, reader);
  // A list is asked for to find things out, so no mistake or warning fails it.
  for (const each of takeWarnings()) printError(showWarning(each));
  run.runNothing();
}
