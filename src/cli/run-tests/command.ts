import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { printError } from '../../../steps/platform';
import { loadReports } from '../../bind';
import { MochaCommand, type CommandOptions } from '../../mocha/command-line';
import { readLastFailures, type LastFailures } from '../../select/last-failures';
import { sendRequest, type NamedFile } from '../../select/request';
import { readSelection } from '../../select/selection';
import { readSettings, settings } from '../../settings/settings';
import { findPackage } from '../../project/modules';
import { CommandError } from '../../project/command-error';
import { relaunch } from './child';
import { readFlags, type TestFlags } from './flags';
import { distinct, findConfigured, findNamed } from '../../project/specs';
import { addEndings, addLoader, importTsx } from '../../project/typescript';
import { watch } from '../watch/watch';

/** `fredastaire test`. Resolves to the exit code, or to nothing once this process has become Mocha's command. */
export async function test(args: string[]): Promise<number | undefined> {
  const flags = readFlags(args);
  Object.assign(process.env, flags.variables);
  readSettings();
  readSelection();

  const bin = findPackage('mocha/bin/mocha.js');
  if (!bin) throw new CommandError('Mocha is not installed. Run: npm install --save-dev mocha', 1);
  const mocha = new MochaCommand(bin);
  const options = mocha.loadOptions(flags.mochaArgs);
  if (options['list-reporters'] || options['list-interfaces']) {
    return void mocha.start(flags.mochaArgs, options);
  }
  if (options.watch) return watch(mocha, options, flags);

  const nodeFlags = mocha.takeNodeFlags(options);
  const bare = nodeFlags.find((flag) => /^--(import|(experimental-)?loader)$/.test(flag));
  if (bare) {
    throw new CommandError(
      `Node's ${bare} needs its value attached: ${bare}=NAME. For step files, use --steps.`,
      2,
    );
  }
  const missing = nodeFlags.filter((flag) => !process.execArgv.includes(flag));
  if (missing.length > 0 && !(await importTsx(missing))) return relaunch(missing, args);

  // A file of --require may fail before the interface has come to this.
  const { report } = settings();
  if (report?.value.length) loadReports().blankReports(report);

  options.ui = findPackage('fredastaire');
  addEndings(options);
  const wasTaken = chooseTests(mocha, options, flags);
  addLoader(options, nodeFlags);
  process.once('exit', (code) => {
    if (code !== 0 || wasTaken()) return;
    printError('fredastaire: The process ended while files were loading, so no test ran.');
    process.exitCode = 1;
  });
  return void mocha.start(flags.mochaArgs, options);
}

/**
 * Gives Mocha the files to load, and the interface the tests to keep. The specs of the configuration load beside
 * those that are named, as in Mocha, since they may hold steps and root hooks.
 */
function chooseTests(mocha: MochaCommand, options: CommandOptions, flags: TestFlags): () => boolean {
  const written = mocha.loadOptions([...flags.mochaArgs, '--no-config', '--no-package'])._;
  const configured = options._.filter((spec) => !written.includes(spec));
  const named = findNamed(mocha, options, written);
  const last = readLastFailures();
  const gone = [...last.files.keys()].filter((file) => !existsSync(file));
  const failedFiles = flags.failed ? filesThatFailed(last, named) : [];
  const isDefault = options._.length === 0 && (failedFiles.length === 0 || existsSync('test'));
  options._ = distinct([
    ...findConfigured(mocha, options, isDefault ? ['test'] : configured),
    ...named.map(({ file }) => file),
    ...failedFiles,
  ]);

  const narrows = configured.length > 0 || named.some(({ lines }) => lines.length > 0);
  const { tags, shard } = settings();
  const failed = failedFiles.length > 0;
  const hasGrep = Boolean(options.grep ?? options.fgrep);
  const hasFilter = tags !== undefined || hasGrep;
  const picksTests = hasGrep || named.some(({ file, lines }) => lines.length > 0 || written.includes(file));
  // A project's script may always give a folder or tags. With --failed, such a run must be able to clear a crash.
  const isPart = flags.failed ? picksTests : named.length > 0 || hasFilter || shard !== undefined;
  return sendRequest(options, {
    named: narrows ? named.map((each) => ({ ...each, file: resolve(each.file) })) : [],
    failed,
    // A file that was renamed has had its turn once all files have.
    gone: named.length > 0 ? [] : gone,
    isPart,
    // One of several shards may well be left with nothing.
    needsTests: (failed || hasFilter) && !shard && options['fail-zero'] !== false,
  });
}

/** The files that hold the last failures. Where those cannot be told, there are none, and so all is run. */
function filesThatFailed({ files, partial }: LastFailures, named: NamedFile[]): string[] {
  const everything = (reason: string): string[] => {
    printError(`${reason}, so ${named.length > 0 ? 'all that you named' : 'everything'} runs.`);
    return [];
  };
  if (partial) return everything('An earlier run did not finish, or failed outside any test');
  const wanted = new Set(named.map(({ file }) => resolve(file)));
  const failed = [...files.keys()].filter((file) => wanted.size === 0 || wanted.has(file));
  if (failed.length === 0) return everything('No failure is on record');
  const paths = failed.map((file) => relative('', file));
  const gone = paths.find((path) => !existsSync(path));
  return gone ? everything(`${gone} failed last time and is gone`) : paths;
}
