import { codedError } from '../steps/errors';
import { noteWorkingDirectory } from '../steps/platform';
import { setProject } from '../steps/running/project';
import { workerNumber } from '../steps/running/worker-number';
import type * as Affected from './affected/install';
import { offerRoot } from './declare/feature-rules';
import type * as IndependentSpecs from './declare/independent-specs';
import { Declarations } from './declare/interface';
import { isReloaded, reloadSteps } from './declare/reload-steps';
import { SpecLoader } from './declare/specs';
import { findStepFiles, loadStepFiles } from './declare/step-files';
import { isWorkerProcess, stopBeforeRun } from './mocha/command';
import { bindBdd, findMocha, optionsOf, type MochaModule } from './mocha/host';
import { checkMembers } from './mocha/members';
import { aroundLoading, aroundRun, failStart } from './mocha/run';
import { announceReports, installReporter } from './reports/console/install';
import type * as Reports from './reports/install';
import { installRuns } from './process/install';
import { keepVariablesToRun } from './process/own-variables';
import { runs } from './process/runs';
import { forbidFlakyTests } from './run/flaky';
import { maskOutput } from './run/masked-output';
import { onRun } from './run/observers';
import { installPlan } from './plan/install';
import { currentLister } from './plan/request';
import type { Timings } from './plan/units';
import { noProject, projectsOf, workersOf } from './settings/projects';
import { readOneSetting, readSettings, settings, variableOf } from './settings/settings';
import { readVariable, WATCH_VARIABLE } from './settings/variables';
import { installSnapshots } from './snapshots/match-snapshot';
import type * as Workers from './workers/install';

const bound = new WeakSet<Mocha.Suite>();

/** Makes a root suite speak fredastaire. Mocha calls this once for each root: per file in a worker, per run in a watch. */
export function bindInterface(root: Mocha.Suite): void {
  // A program may name the interface in its options, and then again with `ui()`.
  if (bound.has(root)) return;
  bound.add(root);
  try {
    bind(root);
  } catch (error) {
    failStart(error);
  }
}

function bind(root: Mocha.Suite): void {
  maskOutput();
  const host = findMocha(root);
  // Our listeners of `pre-require` would pass the number at which Node warns of a leak.
  root.setMaxListeners(0);
  const { stepFiles, timings } = prepare(host, root);
  keepVariablesToRun(host, root);
  installRuns(host, root, (mocha) => runOnWorkers?.(mocha));
  onRun(root, forbidFlakyTests);
  offerRoot(host, root);
  const toLoad = stepFiles.filter((file) => !isReloaded(file));
  const declarations = new Declarations(host, root);
  const specs = new SpecLoader(host, declarations.builder, toLoad);
  if (toLoad.length > 0) loadStepFiles(toLoad, host, root, (mocha, file) => specs.load(mocha, file));

  const adoptReporter = installReporter(host, root);

  bindBdd(host, root);
  root.once('pre-require', (_context, _file, mocha: Mocha) => {
    adoptReporter(mocha);
    const options = optionsOf(mocha);
    if (options.watch && !options.isWorker) {
      reloadSteps(mocha, root);
    }
  });
  root.on('pre-require', (context, file) => declarations.beginFile(context, file));
  aroundLoading(host, root, (_mocha, proceed) => {
    declarations.outlastPlugIns();
    return proceed().then(() => declarations.builder.asyncSuites.settle());
  });
  if (isWatched()) loadAffected().installWatchedRun(host, root, stepFiles);
  specs.install();
  installPlan(host, root, timings);
  if (settings().independentSpecs?.value) loadIndependentSpecs().holdSpecsIndependent(root);
  installSnapshots(root);
  onRun(root, (run) => run.observe({ start: (runner) => declarations.followRunner(runner) }));
  const runOnWorkers = wantsWorkers() ? loadWorkers().installWorkers(host, root, timings, specs) : undefined;
  refuseMisplacedSetting(host, root);
}

/** All that can stop a run with one line. Returns what the settings name. */
function prepare(
  host: MochaModule,
  root: Mocha.Suite,
): { stepFiles: string[]; timings: Timings | undefined } {
  try {
    checkMembers(host, root);
    // Earlier tests of this process may have changed its directory and its variables.
    if (isWorkerProcess() || runs.isAnyUnfinished()) {
      settings();
    } else {
      noteWorkingDirectory();
      readSettings();
    }
    if (!runs.isAnyUnfinished()) setProject(noProject(settings()));
    projectsOf(settings());
    const timings = readTimings();
    prepareReports(root);
    return { stepFiles: settings().steps ? findStepFiles() : [], timings };
  } catch (error) {
    if (!runs.isAnyUnfinished() && !currentLister()) blankReports();
    return stopBeforeRun(error);
  }
}

function prepareReports(root: Mocha.Suite): void {
  const { report } = settings();
  // The reports are of the outer run, not of one that a test starts.
  if (!report?.value.length || runs.isAnyUnfinished() || currentLister()) return;
  loadReports().installReports(root, report, isAnyWorker());
  announceReports(root, report);
}

function isAnyWorker(): boolean {
  return isWorkerProcess() || workerNumber() !== undefined;
}

/** A run that a test starts has no workers of its own. */
function wantsWorkers(): boolean {
  if (runs.isAnyUnfinished() || isWorkerProcess() || currentLister()) return false;
  return workerNumber() !== undefined || workersOf(settings()) !== undefined;
}

function readTimings(): Timings | undefined {
  const { timings, report } = settings();
  if (!timings || isAnyWorker() || runs.isAnyUnfinished()) return undefined;
  return loadReports().readTimings(timings, report);
}

/**
 * Replaces the reports of an earlier run, which must not be taken for those of a run that fails to start. It does so
 * whatever else is wrong with the settings.
 */
export function blankReports(): void {
  if (isAnyWorker()) return;
  try {
    const report = readOneSetting('report');
    if (report?.value.length) loadReports().blankReports(report, readOneSetting('timings'));
  } catch {
    // A report that cannot be written stops the run later, with its own message.
  }
}

/** Only a run that asks for a report reads their code. */
function loadReports(): typeof Reports {
  return require('./reports/install') as typeof Reports;
}

function isWatched(): boolean {
  return readVariable(WATCH_VARIABLE) !== undefined && !runs.isAnyUnfinished();
}

function loadAffected(): typeof Affected {
  return require('./affected/install') as typeof Affected;
}

function loadIndependentSpecs(): typeof IndependentSpecs {
  return require('./declare/independent-specs') as typeof IndependentSpecs;
}

function loadWorkers(): typeof Workers {
  return require('./workers/install') as typeof Workers;
}

/** Mocha takes any option without a word, and with one of these in the wrong place, what it forbids would pass. */
function refuseMisplacedSetting(host: MochaModule, root: Mocha.Suite): void {
  aroundRun(host, root, (mocha, proceed) => {
    const key = (['forbidWarnings', 'forbidFlaky'] as const).find((each) => each in mocha.options);
    if (!key) return proceed();
    const message = `${key} is no option of Mocha. Put it under "fredastaire" in package.json, or set ${variableOf(key)}=1.`;
    return stopBeforeRun(codedError('INVALID_SETTING', message));
  });
}
