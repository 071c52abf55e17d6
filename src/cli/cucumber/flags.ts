import { parseArgs } from 'node:util';
import { messageOf } from '../../../steps/errors';
import type { RunConfiguration } from '../../cucumber/borrowed/types';
import { CommandError } from '../../project/command-error';
import { ignoreInManifest, variableOf, type SettingKey } from '../../settings/settings';
import { readFlags, type TestFlags } from '../run-tests/flags';

export interface CucumberFlags extends TestFlags {
  /** The arguments for cucumber-js. */
  theirs: string[];
  watch: boolean;
  /** The few flags of Mocha that mean something here. */
  mocha: {
    reporter?: string;
    grep?: string;
    fgrep?: string;
    'watch-files'?: string[];
    'watch-ignore'?: string[];
  };
}

const SWITCHES = /^--(failed|(no-)?watch|list|json|(no-)?forbid-(warnings|flaky))(=|$)/;
const WITH_VALUE = /^--(report|reporter|attachments|workers|f?grep|watch-files|watch-ignore)(=|$)/;

const MOCHA_OPTIONS = {
  reporter: { type: 'string' },
  grep: { type: 'string' },
  fgrep: { type: 'string' },
  'watch-files': { type: 'string', multiple: true },
  'watch-ignore': { type: 'string', multiple: true },
} as const;

/** The settings of `fredastaire test` for which cucumber-js has its own, by the flag of each. */
const REPLACED_SETTINGS = {
  steps: '--require',
  tags: '--tags',
  shard: '--shard',
  shuffle: '--order random',
  worldParameters: '--world-parameters',
} satisfies Partial<Record<SettingKey, string>>;

const RUNTIME_OPTIONS = [
  'dryRun',
  'failFast',
  'filterStacktraces',
  'parallel',
  'retry',
  'retryTagFilter',
  'strict',
  'workerOptions',
  'worldParameters',
];

export function readCucumberFlags(args: string[]): CucumberFlags {
  const { ours, theirs } = splitArguments(args);
  const flags = readFlags(ours);
  if (flags.json && !flags.list) {
    throw new CommandError('--json goes with --list. For results as JSON, use --format json.', 2);
  }
  dropReplacedSettings();
  const isWatchFlag = (arg: string): boolean => /^--(no-)?watch(=|$)/.test(arg);
  // A watch starts each run with its own arguments, and a last flag that turns watching off.
  const watch = /^--watch(=true)?$/.test(flags.mochaArgs.findLast(isWatchFlag) ?? '');
  try {
    const { values } = parseArgs({
      args: flags.mochaArgs.filter((arg) => !isWatchFlag(arg)),
      options: MOCHA_OPTIONS,
    });
    return { ...flags, theirs, watch, mocha: values };
  } catch (error) {
    throw new CommandError(`${messageOf(error).split(/\.\s/)[0]}.`, 2, true);
  }
}

/** Separates our own flags from the arguments of cucumber-js. No name is in both. */
function splitArguments(args: string[]): { ours: string[]; theirs: string[] } {
  const ours: string[] = [];
  const theirs: string[] = [];
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (SWITCHES.test(arg)) ours.push(arg);
    else if (WITH_VALUE.test(arg)) ours.push(arg, ...rest.splice(0, arg.includes('=') ? 0 : 1));
    else theirs.push(arg);
  }
  return { ours, theirs };
}

/** A project's `package.json` may have these settings for its other tests. A variable is meant for this run. */
function dropReplacedSettings(): void {
  ignoreInManifest([...Object.keys(REPLACED_SETTINGS), 'workers']);
  for (const [key, flag] of Object.entries(REPLACED_SETTINGS)) {
    const variable = variableOf(key as SettingKey);
    if (!process.env[variable]?.trim()) continue;
    throw new CommandError(`${variable} is for fredastaire test. Here, unset it and use ${flag}.`, 2);
  }
}

/** What we cannot honour stops the run, so that nothing is left out without a word. */
export function refuseUnsupported({ formats, runtime }: RunConfiguration): void {
  if (formats.publish) {
    throw new CommandError(
      '--publish is not supported, nor are the key "publish", CUCUMBER_PUBLISH_ENABLED and CUCUMBER_PUBLISH_TOKEN. ' +
        'For a report to share, use --report report.html.',
      2,
    );
  }
  if (runtime.parallel > 0 && Object.keys(runtime.workerOptions ?? {}).length > 0) {
    throw new CommandError(
      '"workerOptions" is not supported: our workers are processes, and not threads. ' +
        'To limit their memory, set NODE_OPTIONS=--max-old-space-size=N.',
      2,
    );
  }
  const unknown = Object.keys(runtime).find((key) => !RUNTIME_OPTIONS.includes(key));
  if (unknown) {
    throw new CommandError(
      `This cucumber-js has the option "${unknown}", which we do not know. Update fredastaire.`,
      2,
    );
  }
}
