import { printError } from '../../../steps/platform';
import { workerNumber } from '../../../steps/running/worker-number';
import { blankReports } from '../../bind';
import { builtFile } from '../../inspect/built-files';
import { MochaCommand, type CommandOptions } from '../../mocha/command-line';
import { oweUnknownFiles, variablesToResume } from '../../plan/open-request';
import { sendRequest } from '../../plan/request';
import { readSelectionSettings } from '../../plan/selector';
import { claimVariables } from '../../process/own-variables';
import { CommandError } from '../../project/command-error';
import { findPackage } from '../../project/modules';
import { addEndings, addLoader, importTsx } from '../../project/typescript';
import { readSettings, settings, variableOf } from '../../settings/settings';
import { debtorOfTest } from '../debtors';
import { watch } from '../watch/watch';
import { restartWith } from '../restart';
import { chooseTests } from './choose';
import { readFlags, type TestFlags } from './flags';
import { listTests } from './list';
import { refuseWrongValues, tellOfUnknownFlags } from './mocha-flags';

/** `fredastaire test`. Resolves to the exit code, or to nothing once this process has become Mocha's command. */
export async function test(args: string[]): Promise<number | undefined> {
  const flags = prepare(args);
  const bin = findPackage('mocha/bin/mocha.js');
  if (!bin) throw new CommandError('Mocha is not installed. Run: npm install --save-dev mocha', 1);
  const mocha = new MochaCommand(bin);
  refuseWrongValues(mocha, flags.mochaArgs);
  const options = readOptions(mocha, flags);
  if (options['list-reporters'] || options['list-interfaces']) {
    return void mocha.start(flags.mochaArgs, options);
  }
  if (options.watch && !flags.list) return watch(mocha, options, flags);
  tellOfUnknownFlags(mocha, flags.mochaArgs);

  const nodeFlags = mocha.takeNodeFlags(options);
  const bare = nodeFlags.find((flag) => /^--(import|(experimental-)?loader)$/.test(flag));
  if (bare) {
    throw new CommandError(
      `Node's ${bare} needs its value attached: ${bare}=NAME. For step files, use --steps.`,
      2,
    );
  }
  const { workers } = settings();
  if (workers?.value && options.parallel && options.jobs !== 1 && !flags.list) {
    const name = flags.variables[workers.source] ? '--workers' : workers.source;
    throw new CommandError(`${name} cannot be combined with Mocha's --parallel. Use one of the two.`, 2);
  }
  addEndings(options);
  const { specs, request, notes } = chooseTests(mocha, options, flags);
  const missing = nodeFlags.filter((flag) => !process.execArgv.includes(flag));
  if (missing.length > 0 && !(await importTsx(missing))) {
    return restartWith(missing, args, variablesToResume(request));
  }

  claimVariables();
  if (workerNumber() === undefined) notes.forEach(printError);
  Object.assign(options, { _: specs, ui: findPackage('fredastaire') });
  // One process loads all files. A step file may have opened something that would keep it alive.
  if (flags.list) Object.assign(options, { parallel: false, watch: false, exit: true });
  addLoader(options, nodeFlags);
  if (options.parallel && options.require?.length) {
    options.require = [builtFile('process/before-require.js'), ...options.require];
  }
  const wasTaken = sendRequest(options, request);
  process.prependOnceListener('exit', (code) => {
    if (code !== 0 || wasTaken()) return;
    printError('fredastaire: The process ended while files were loading, so no test ran.');
    process.exitCode = 1;
  });
  return void mocha.start(flags.mochaArgs, options);
}

/** Reads the flags and the settings. Before anything can fail, it replaces the reports of the last run. */
function prepare(args: string[]): TestFlags {
  for (const key of ['report', 'timings'] as const) {
    const values = args.flatMap((arg, at) =>
      args[at - 1] === `--${key}` ? arg : (arg.split(`--${key}=`)[1] ?? []),
    );
    const given = values.filter((value) => value.trim());
    if (given.length > 0) process.env[variableOf(key)] = given.join(',');
  }
  if (!args.some((arg) => /^--list(-reporters|-interfaces)?$/.test(arg))) blankReports();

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
  return flags;
}

function readOptions(mocha: MochaCommand, flags: TestFlags): CommandOptions {
  try {
    return mocha.loadOptions(flags.mochaArgs);
  } catch (error) {
    if (!flags.list) oweUnknownFiles(debtorOfTest(mocha, flags.mochaArgs));
    throw error;
  }
}
