import type { RunConfiguration } from '../../cucumber/borrowed/types';
import { CommandError } from '../../loading/command-error';
import { optionOf, variableOf, type SettingKey } from '../../settings/options';
import { ignoreInManifest } from '../../settings/settings';
import { readArguments, splitCommandLine, type Argument } from '../arguments';
import { CUCUMBER_HELP } from '../help';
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

/** The settings of `fredastaire test` for which cucumber-js has its own, by the flag of each. */
const REPLACED_SETTINGS = {
  steps: '--require',
  tags: '--tags',
  shard: '--shard',
  shuffle: '--order random',
  worldParameters: '--world-parameters',
  project: '--profile',
  projects: '--profile',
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
  const given = splitCommandLine(args, CUCUMBER_HELP);
  const wordsOf = (some: Argument[]): string[] => some.flatMap(({ words }) => words);
  const flags = readFlags(wordsOf(given.filter(({ key }) => key)));
  if (flags.json && !flags.list) {
    throw new CommandError('--json goes with --list. For results as JSON, use --format json.', 2);
  }
  dropReplacedSettings();
  // A watch starts each run with its own arguments, and a last flag that turns watching off.
  const last = given.findLast(({ key }) => key === 'watch');
  const watch = last !== undefined && !last.isNegated && (last.value ?? 'true') === 'true';
  const ofMocha = given.filter(({ key }) => key && key !== 'watch' && optionOf(key).isMochas);
  const { watchFiles, watchIgnore, reporter, grep, fgrep } = readArguments(
    wordsOf(ofMocha),
    CUCUMBER_HELP,
  ).values;
  const mocha = { reporter, grep, fgrep, 'watch-files': watchFiles, 'watch-ignore': watchIgnore };
  return { ...flags, theirs: wordsOf(given.filter(({ key }) => !key)), watch, mocha };
}

/** In `package.json` these settings may be meant for other tests, and are ignored. A variable is meant for this run, and is refused. */
function dropReplacedSettings(): void {
  ignoreInManifest([...Object.keys(REPLACED_SETTINGS), 'workers', 'repeat']);
  for (const [key, flag] of Object.entries(REPLACED_SETTINGS)) {
    const variable = variableOf(key as SettingKey);
    if (!process.env[variable]?.trim()) continue;
    throw new CommandError(`${variable} is for fredastaire test. Here, unset it and use ${flag}.`, 2);
  }
}

/** Stops the run for an option of cucumber-js that we cannot honour, so that none is silently ignored. */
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
