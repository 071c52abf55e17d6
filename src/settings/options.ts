// Every option, once. Its flag and its line of help follow from this table, and for a setting, its variable and its
// key in package.json too. `src/cli/help.ts` says which command takes which option.
import { BOOLEAN, CODES, INTEGER, JSON_OBJECT, LIST, REPEAT_COUNT, TEXT, type ValueKind } from './values';
import { WORKER_COUNT } from './worker-count';

export interface Option {
  kind: ValueKind<unknown>;
  /** What the help shows for its value. A switch has none. */
  argument?: string;
  /** An option with no help is accepted, and not listed. */
  help?: string;
  short?: string;
  /** For a flag that is not spelt from its key. */
  flag?: string;
  /** Whether package.json and a variable can set it too. */
  isSetting?: true;
  /** Whether it is an option of Mocha, which `test` passes on unread. */
  isMochas?: true;
}

// prettier-ignore
export const OPTIONS = {
  // Settings
  tags: { isSetting: true, kind: TEXT, argument: 'EXPRESSION', help: 'Keep the tests whose tags match' },
  shard: { isSetting: true, kind: TEXT, argument: 'N/COUNT', help: 'Keep one of several parts of the tests' },
  seed: { isSetting: true, kind: INTEGER, argument: 'NUMBER', help: "Repeat a shuffled order, or a property's values" },
  forbidWarnings: { isSetting: true, kind: BOOLEAN, help: 'Fail if there is a warning' },
  forbidFlaky: { isSetting: true, kind: BOOLEAN, help: 'Fail if a test passes only on a retry' },
  allow: { isSetting: true, kind: CODES, argument: 'CODE', help: 'Allow a mistake, such as UNHANDLED_REJECTION' },
  steps: { isSetting: true, kind: LIST, argument: 'GLOB', help: 'Load step files' },
  independentSpecs: { isSetting: true, kind: BOOLEAN, help: 'Load a spec only where its tests run' },
  report: { isSetting: true, kind: LIST, argument: 'FILE', help: 'Write a report: .html, .md (a summary), .xml (JUnit), .json (Cucumber JSON) or .ndjson (Cucumber Messages)' },
  attachments: { isSetting: true, kind: TEXT, argument: 'FOLDER', help: 'Keep attachments there (default: test-results)' },
  shuffle: { isSetting: true, kind: BOOLEAN, help: 'Run suites and scenarios in a random order' },
  worldParameters: { isSetting: true, kind: JSON_OBJECT, argument: 'JSON', help: 'Set current.parameters, and those of a cucumber-js World' },
  workers: { isSetting: true, kind: WORKER_COUNT, argument: 'N|50%', help: 'Run in N processes, or in one for each of that share of the cores' },
  timings: { isSetting: true, kind: TEXT, argument: 'FILE', help: 'Make shards take equal time, going by an earlier HTML report' },
  project: { isSetting: true, kind: LIST, argument: 'NAME', help: 'Take only this project' },
  projects: { isSetting: true, kind: JSON_OBJECT, argument: 'JSON', help: 'Use these projects in place of those in package.json' },
  repeat: { isSetting: true, kind: REPEAT_COUNT, argument: 'N', help: 'Run each test N times, to find a flaky one' },
  updateSnapshots: { isSetting: true, kind: BOOLEAN, help: 'Write the snapshots that are missing or have changed' },

  // Our other flags
  failed: { kind: BOOLEAN, help: 'Run the tests that failed or did not run last time' },
  list: { kind: BOOLEAN, help: 'Print a list of the chosen tests, and run nothing' },
  json: { kind: BOOLEAN, help: 'Print the list as JSON' },
  strict: { kind: BOOLEAN, help: 'Fail on unused steps too' },
  parallel: { kind: BOOLEAN, help: "Also find the steps that a worker of Mocha's --parallel would lack" },
  set: { kind: LIST, argument: 'NAME=value', help: 'Fill <NAME> in the script, and set it on the world' },
  loadTimeout: { kind: TEXT, argument: 'SECONDS', help: 'Give up on a load that takes longer (default: 60)' },
  stdio: { kind: BOOLEAN, help: 'Changes nothing. It is accepted because many editors pass it' },
  // The protocol's library reads it, and ends the language server with that process.
  clientProcessId: { kind: TEXT, argument: 'ID', flag: '--clientProcessId' },

  // Mocha's flags that our help lists, or that our other commands take too
  grep: { isMochas: true, kind: TEXT, short: 'g', argument: 'PATTERN', help: 'Keep the tests whose full title matches a regular expression' },
  fgrep: { isMochas: true, kind: TEXT, short: 'f', argument: 'TEXT', help: 'Keep the tests whose full title contains a text' },
  invert: { isMochas: true, kind: BOOLEAN, short: 'i', help: 'Keep the tests that --grep or --fgrep would leave out' },
  watch: { isMochas: true, kind: BOOLEAN, short: 'w', help: 'Run again when a file changes' },
  watchFiles: { isMochas: true, kind: LIST, argument: 'GLOB', help: 'Watch these files too' },
  watchIgnore: { isMochas: true, kind: LIST, argument: 'GLOB', help: 'Do not watch these files' },
  bail: { isMochas: true, kind: BOOLEAN, short: 'b', help: 'Stop at the first failure' },
  retries: { isMochas: true, kind: INTEGER, argument: 'N', help: 'Try a failed test again, up to N times' },
  timeout: { isMochas: true, kind: TEXT, short: 't', argument: 'MS', help: 'Fail a test, hook or step that takes longer (default: 2000; 0: never)' },
  inspectBrk: { isMochas: true, kind: BOOLEAN, help: 'Wait for a debugger' },
  exit: { isMochas: true, kind: BOOLEAN, help: 'End the process after the tests, even if something is still open' },
  require: { isMochas: true, kind: LIST, short: 'r', argument: 'FILE', help: 'Load a step file, a loader or a package first' },
  config: { isMochas: true, kind: TEXT, argument: 'FILE', help: 'Use this Mocha configuration' },
  extension: { isMochas: true, kind: LIST, argument: 'ENDING', help: 'Look for specs with this ending' },
  ignore: { isMochas: true, kind: LIST, argument: 'GLOB', help: 'Leave these specs out' },
  recursive: { isMochas: true, kind: BOOLEAN, help: 'Look for specs in subfolders too' },
  forbidOnly: { isMochas: true, kind: BOOLEAN, help: 'Fail if a test or suite has .only' },
  forbidPending: { isMochas: true, kind: BOOLEAN, help: 'Fail if a test is skipped' },
  reporter: { isMochas: true, kind: TEXT, short: 'R', argument: 'NAME', help: 'Print with another Mocha reporter' },
  reporterOption: { isMochas: true, kind: TEXT, short: 'O', argument: 'X', help: 'steps=false hides the steps; progress=false hides the live lines' },
  fullTrace: { isMochas: true, kind: BOOLEAN, help: 'Keep the frames of Mocha, Node and fredastaire in stacks' },
} as const satisfies Record<string, Option>;

export type OptionKey = keyof typeof OPTIONS;
export type SettingKey = {
  [Key in OptionKey]: (typeof OPTIONS)[Key] extends { isSetting: true } ? Key : never;
}[OptionKey];

export function optionOf(key: OptionKey): Option {
  return OPTIONS[key];
}

export function isSetting(key: string): key is SettingKey {
  return Object.hasOwn(OPTIONS, key) && optionOf(key as OptionKey).isSetting === true;
}

export const SETTING_KEYS = Object.keys(OPTIONS).filter(isSetting);

/** `forbidFlaky` has the flag `--forbid-flaky`. */
export function flagOf(key: OptionKey): string {
  return optionOf(key).flag ?? `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

/** `forbidFlaky` has the variable `FREDASTAIRE_FORBID_FLAKY`. */
export function variableOf(key: SettingKey): string {
  return `FREDASTAIRE_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}
