import { exit, listeners, printError, setImmediate, setTimeout } from '../../../steps/platform';
import { exitBy, receivedSignal } from '../../../steps/running/signals';
import { workerNumber } from '../../../steps/running/worker-number';
import { blankReports } from '../../bind';
import { borrowRules } from '../../cucumber/borrowed/borrow';
import { Installation, type Arguments } from '../../cucumber/borrowed/installation';
import type { Configuration, RunConfiguration } from '../../cucumber/borrowed/types';
import { MochaCommand } from '../../mocha/command-line';
import { openRequest, listUnknownFiles } from '../../plan/open-request';
import { realPath } from '../../plan/paths';
import type { Request } from '../../plan/request';
import { claimVariables } from '../../process/own-variables';
import { CommandError } from '../../loading/command-error';
import { workerRules } from '../../run/worker-rules';
import { readSettings, variableOf } from '../../settings/settings';
import { rerunKeyOfCucumber } from '../rerun-keys';
import { listTests } from '../run-tests/list';
import { readCucumberFlags, refuseUnsupported, type CucumberFlags } from './flags';
import { findMocha, MochaRun } from './mocha-run';
import { ProjectRun, RunStopped } from './project-run';
import { runWorker } from './worker';

/** `fredastaire cucumber`. Resolves to the exit code. */
export async function cucumber(args: string[]): Promise<number> {
  const flags = prepare(args);
  const installation = new Installation();
  const parsed = installation.parseArguments(flags.theirs);
  const help = installation.languageHelp(parsed);
  if (help !== undefined) {
    process.stdout.write(help);
    return 0;
  }
  if (flags.watch && !flags.list) return watchProject(flags);

  // Configuration files and support code look for their flags there.
  process.argv = [...process.argv.slice(0, 2), ...flags.theirs];
  try {
    const worker = workerNumber();
    if (worker === undefined) return await runProject(installation, parsed, flags);
    claimVariables();
    await runWorker(installation, flags, worker);
    // As under cucumber-js, a worker does not wait for what the support code has left open.
    end(0);
    return 0;
  } catch (error) {
    // As under cucumber-js, what the support code has left open does not keep a run alive that has broken off.
    setImmediate(() => end(error instanceof CommandError ? error.exitCode : 1));
    if (error instanceof RunStopped) return 1;
    throw error;
  }
}

function prepare(args: string[]): CucumberFlags {
  const flags = readCucumberFlags(args);
  Object.assign(process.env, flags.variables);
  if (flags.list) listTests(flags.json);
  else blankReports();
  readSettings();
  return flags;
}

async function watchProject(flags: CucumberFlags): Promise<number> {
  const { watch } = await import('../watch/watch.js');
  const mocha = new MochaCommand(findMocha('mocha/bin/mocha.js'));
  const options = { _: ['features'], extension: [], ...flags.mocha };
  return watch(mocha, options, { ...flags, mochaArgs: [...flags.theirs, ...flags.mochaArgs] });
}

async function runProject(
  installation: Installation,
  parsed: Arguments,
  flags: CucumberFlags,
): Promise<number> {
  let run: ProjectRun | undefined = undefined;
  listeners.addFirst('exit', () => refuseEarlySuccess(run?.phase ?? 'loading'));
  const { configuration, request } = await configure(installation, parsed, flags).catch((error: unknown) => {
    if (!flags.list) listUnknownFiles(rerunKeyOfCucumber(parsed));
    throw error;
  });
  refuseUnsupported(configuration.run);
  setWorkers(configuration.run);
  claimVariables();
  borrowRules(installation, configuration.run.runtime);
  run = new ProjectRun(
    installation,
    configuration,
    new MochaRun(installation, configuration, flags, request),
  );
  const code = (await run.start()) ? 0 : 1;
  if (configuration.forceExit || receivedSignal()) end(code);
  return code;
}

/** Reads the configuration, and puts the features on the rerun list before any support code can crash. */
async function configure(
  installation: Installation,
  parsed: Arguments,
  { failed, list }: CucumberFlags,
): Promise<{ configuration: Configuration; request: Request }> {
  const loaded = await installation.loadConfiguration(parsed);
  const configuration = list ? forList(loaded) : loaded;
  const files = (await installation.findFiles(configuration.run)).features.map(realPath);
  const isNarrowed = 'paths' in parsed.configuration;
  const { request, note } = openRequest({
    rerunKey: rerunKeyOfCucumber(parsed),
    files,
    named: isNarrowed ? files.map((file) => ({ file, whole: true, lines: [] })) : [],
    failed,
    // cucumber-js passes a run with no scenario, and pipelines count on that for an empty @rerun.txt.
    mayBeEmpty: !failed || files.length === 0,
    changesNothing: configuration.run.runtime.dryRun,
  });
  if (note) printError(note);
  return { configuration, request };
}

/** `--workers` wins over `parallel`, which is often in the configuration file. */
function setWorkers({ runtime, sources }: RunConfiguration): void {
  if (runtime.parallel > 0) process.env[variableOf('workers')] ||= String(runtime.parallel);
  // Otherwise the scenarios that took longest last time start first.
  workerRules.keepsOrder = sources.order !== 'defined' || runtime.parallel === 1;
}

/** A list runs nothing, and leaves the formatters' files alone. Plug-ins still load, since they may choose scenarios. */
function forList({ run }: Configuration): Configuration {
  const formats = { ...run.formats, files: {}, publish: false as const };
  const runtime = { ...run.runtime, dryRun: true, parallel: 0 };
  return { run: { ...run, formats, runtime }, hasStdoutFormatter: false, forceExit: true };
}

/** While scenarios run, the run has a check of its own. */
function refuseEarlySuccess(phase: ProjectRun['phase']): void {
  if (Number(process.exitCode ?? 0) !== 0 || phase === 'running' || phase === 'over') return;
  const when =
    phase === 'loading'
      ? 'while the project was loading, so no scenario ran'
      : 'before the formatters had finished';
  printError(`fredastaire: The process ended ${when}.`);
  process.exitCode = 1;
}

/** Ends the process, once what has been printed is out. A pipe takes only so much at a time. */
function end(code: number): void {
  const signal = receivedSignal();
  if (signal) exitBy(signal);
  else if (process.stdout.writableLength + process.stderr.writableLength > 0) setTimeout(end, 10, code);
  else exit(code);
}
