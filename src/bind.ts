import { extname } from 'node:path';
import { codedError } from '../steps/errors';
import { noteWorkingDirectory } from '../steps/platform';
import { setProject } from '../steps/running/project';
import { workerNumber } from '../steps/running/worker-number';
import { offerRoot } from './declare/feature-rules';
import type * as Features from './declare/features';
import { Declarations } from './declare/interface';
import { isReloaded, reloadSteps } from './declare/reload-steps';
import { findStepFiles, loadStepFiles } from './declare/step-files';
import type { SuiteBuilder } from './declare/suite-builder';
import { isFeatureFile } from './gherkin/file-names';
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
import { realPath } from './plan/paths';
import { currentLister } from './plan/request';
import type { Timings } from './plan/units';
import { noProject, projectsOf, workersOf } from './settings/projects';
import { readOneSetting, readSettings, settings, variableOf } from './settings/settings';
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
  const { stepFiles, timings } = prepare(host, root);
  keepVariablesToRun(host, root);
  installRuns(host, root, (mocha) => runOnWorkers?.(mocha));
  onRun(root, forbidFlakyTests);
  offerRoot(host, root);
  const toLoad = stepFiles.filter((file) => !isReloaded(file));
  if (toLoad.length > 0) loadStepFiles(toLoad, host, root);

  const declarations = new Declarations(host, root);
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
  acceptFeatures(root, declarations.builder);
  installPlan(host, root, timings);
  installSnapshots(root);
  onRun(root, (run) => run.observe({ start: (runner) => declarations.followRunner(runner) }));
  const runOnWorkers = wantsWorkers() ? loadWorkers().installWorkers(host, root, timings) : undefined;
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

/**
 * Mocha requires each file, so Node must take a feature for a module. Mocha 11 would mask an error thrown from
 * there, so the file is read afterwards.
 */
function acceptFeatures(root: Mocha.Suite, builder: SuiteBuilder): void {
  root.on('pre-require', (_context, file) => {
    if (!isFeatureFile(file)) return;
    // Not being enumerable, the ending plays no part in resolving other modules.
    Object.defineProperty(require.extensions, extname(file), {
      value: () => {},
      writable: true,
      configurable: true,
    });
  });
  // As Node does with a module, a feature is read once, under whatever names and links it is listed.
  const declared = new Set<string>();
  root.on('require', (_exports, file) => {
    const path = isFeatureFile(file) ? realPath(file) : undefined;
    if (path === undefined || declared.has(path)) return;
    declared.add(path);
    // Only a run with a feature reads the code for features.
    (require('./declare/features') as typeof Features).declareFeature(builder, root, path);
  });
}
