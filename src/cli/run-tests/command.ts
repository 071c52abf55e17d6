import { printError } from '../../../steps/platform';
import { workerNumber } from '../../../steps/running/worker-number';
import { WatchFolder } from '../../affected/folder';
import { blankReports } from '../../bind';
import type { MochaCommand } from '../../mocha/command-line';
import { listUnknownFiles, variablesToResume } from '../../plan/open-request';
import { sendRequest } from '../../plan/request';
import { readSelectionSettings } from '../../plan/selector';
import { claimVariables } from '../../process/own-variables';
import { CommandError } from '../../loading/command-error';
import { findMochaCommand, Loader } from '../../loading/loader';
import { builtFile, findPackage } from '../../loading/modules';
import { restartWith } from '../../loading/restart';
import { flagOf } from '../../settings/options';
import { projectsOf, refusalOfParallel, workersOf } from '../../settings/projects';
import { readSettings, settings, variableOf } from '../../settings/settings';
import { rerunKeyOfTest } from '../rerun-keys';
import { chooseTests } from './choose';
import { lacksValue, readFlags, splitTestArguments, type TestFlags } from './flags';
import { listTests } from './list';
import { refuseMissingValues, refuseWrongValues, tellOfUnknownFlags } from './mocha-flags';

/** `fredastaire test`. Resolves to the exit code, or to nothing once this process has become Mocha's command. */
export async function test(args: string[]): Promise<number | undefined> {
  const flags = prepare(args);
  const mocha = findMochaCommand();
  refuseMissingValues(mocha, args);
  refuseWrongValues(mocha, flags.mochaArgs);
  const loader = openProject(mocha, flags);
  const { options } = loader;
  if (options['list-reporters'] || options['list-interfaces']) {
    return void mocha.start(flags.mochaArgs, options);
  }
  if (options.watch && !flags.list) {
    const [{ watch }, { Narrowing }] = await Promise.all([
      import('../watch/watch.js'),
      import('../watch/narrowing.js'),
    ]);
    return watch(mocha, options, flags, Narrowing.of(mocha, options, flags.mochaArgs));
  }
  if (WatchFolder.ofRun()) (await import('../../affected/hidden-modules.js')).notePrograms();
  tellOfUnknownFlags(mocha, flags.mochaArgs);

  const missingNodeFlags = await loader.applyNodeFlags();
  // Mocha itself does not read that variable.
  if (process.env.NO_COLOR && !process.env.FORCE_COLOR) options.color ??= false;
  const workers = workersOf(settings());
  if (workers && options.parallel && options.jobs !== 1 && !flags.list) {
    const key = (['workers', 'repeat'] as const).find((each) => variableOf(each) === workers.source);
    throw new CommandError(
      refusalOfParallel(key && flags.variables[workers.source] ? flagOf(key) : workers.source),
      2,
    );
  }
  const { specs, request, notes } = chooseTests(loader, flags);
  if (missingNodeFlags.length > 0) return restartWith(missingNodeFlags, variablesToResume(request));

  claimVariables();
  if (workerNumber() === undefined) notes.forEach(printError);
  // One process loads all files. A step file may have opened something that would keep it alive.
  if (flags.list) Object.assign(options, { parallel: false, watch: false, exit: true });
  if (options.parallel && options.require?.length) {
    options.require = [builtFile('process/before-require.js'), ...options.require];
  }
  const wasTaken = sendRequest(options, request);
  process.prependOnceListener('exit', (code) => {
    if (code !== 0 || wasTaken()) return;
    printError('fredastaire: The process ended while files were loading, so no test ran.');
    process.exitCode = 1;
  });
  // The specs have been matched against it already, and Mocha would compile each pattern anew for each of them.
  options.ignore = [];
  return void loader.start(specs, findPackage('fredastaire'));
}

/** Reads the flags and the settings. Before anything can fail, it replaces the reports of the last run. */
function prepare(args: string[]): TestFlags {
  const given = splitTestArguments(args);
  for (const key of ['report', 'timings'] as const) {
    const files = given
      .filter((each) => each.key === key && !lacksValue(each))
      .map(({ value = '' }) => value);
    const text = files.filter((file) => file.trim()).join(',');
    if (text) process.env[variableOf(key)] = text;
  }
  if (!given.some(({ flag }) => /^--list(-reporters|-interfaces)?$/.test(flag))) blankReports();

  const flags = readFlags(args);
  if (flags.json && !flags.list) {
    throw new CommandError(
      '--json goes with --list. For results as JSON, use --report results.json or --reporter json.',
      2,
    );
  }
  Object.assign(process.env, flags.variables);
  if (flags.list) listTests(flags.json);
  readSettings();
  readSelectionSettings();
  projectsOf(settings());
  return flags;
}

/** If Mocha's configuration cannot be read, no test has run, and the next `--failed` must know that. */
function openProject(mocha: MochaCommand, flags: TestFlags): Loader {
  try {
    return new Loader(mocha, flags.mochaArgs);
  } catch (error) {
    if (!flags.list) listUnknownFiles(rerunKeyOfTest(mocha, flags.mochaArgs));
    throw error;
  }
}
