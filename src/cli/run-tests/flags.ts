import { messageOf } from '../../../steps/errors';
import { editDistance } from '../../../steps/libraries';
import { shardOf, tagFilterOf } from '../../plan/filters';
import { CommandError } from '../../loading/command-error';
import {
  flagOf,
  isSetting,
  optionOf,
  SETTING_KEYS,
  variableOf,
  type SettingKey,
} from '../../settings/options';
import { splitCommandLine, type Argument } from '../arguments';
import { TEST_HELP } from '../help';

export interface TestFlags {
  failed: boolean;
  list: boolean;
  json: boolean;
  /** The settings that were given, as their variables. In that form they reach the run's other processes too. */
  variables: Record<string, string>;
  /** All the rest. */
  mochaArgs: string[];
}

export const OWN_FLAGS = TEST_HELP.options.filter((key) => !optionOf(key).isMochas).map(flagOf);

export function splitTestArguments(args: string[]): Argument[] {
  // pnpm passes on the `--` of `pnpm test -- --failed`.
  return splitCommandLine(
    args.filter((arg) => arg !== '--'),
    TEST_HELP,
  );
}

/** Takes our flags out of the arguments of `test`, and checks their values. */
export function readFlags(args: string[]): TestFlags {
  const flags: TestFlags = { failed: false, list: false, json: false, variables: {}, mochaArgs: [] };
  for (const argument of splitTestArguments(args)) {
    const { key, flag, value, isNegated } = argument;
    if (key && isSetting(key)) set(flags.variables, key, textOf(key, argument));
    else if ((key === 'failed' || key === 'list' || key === 'json') && !isNegated) {
      if (value !== undefined) throw new CommandError(`${flag} takes no value.`, 2);
      flags[key] = true;
    } else {
      if (flag.startsWith('--')) refuseNearMiss(flag);
      flags.mochaArgs.push(...argument.words);
    }
  }
  return flags;
}

/** Whether the word that was taken for a flag's value is missing, or looks like the next flag. */
export function lacksValue({ words, value }: Argument): boolean {
  return value === undefined || /^-\D/.test(words[1] ?? '');
}

/**
 * A misspelt filter or setting would give another run than the one that was asked for. No flag of Mocha's comes this
 * close to one of ours. `--list` and `--json` are left out: a project may well have its own `--lint`.
 */
function refuseNearMiss(name: string): void {
  const letters = (flag: string): string => flag.replace(/[-_]/g, '').toLowerCase();
  const meant = ['--failed', ...SETTING_KEYS.map(flagOf)].find(
    (flag) => editDistance(letters(flag), letters(name)) <= 1,
  );
  if (meant) throw new CommandError(`${name} is no option. Did you mean ${meant}?`, 2);
}

/** A setting's flag as the text of its variable. */
function textOf(key: SettingKey, argument: Argument): string {
  const { isNegated, value } = argument;
  if (!optionOf(key).argument) return isNegated ? '0' : (value ?? '1');
  if (isNegated) throw new CommandError(`${flagOf(key)} is no switch, and has no --no- form.`, 2);
  if (lacksValue(argument)) throw new CommandError(`${flagOf(key)} needs a value.`, 2);
  return value ?? '';
}

function set(variables: Record<string, string>, key: SettingKey, written: string): void {
  const text = written.trim();
  // An empty flag sets nothing, like an empty variable: `--tags "$TAGS"` is common in CI.
  if (!text) return;
  check(key, text);
  const variable = variableOf(key);
  const earlier = variables[variable];
  variables[variable] = earlier ? combine(key, earlier, text) : text;
}

/** For a flag that is given again. Both filters apply, since dropping the first could run tests that it excludes. */
function combine(key: SettingKey, earlier: string, later: string): string {
  if (optionOf(key).kind.isList) return `${earlier},${later}`;
  if (key === 'tags') return `(${earlier}) and (${later})`;
  if (key === 'worldParameters' || key === 'projects') {
    throw new CommandError(`${flagOf(key)} is given twice. Give one object.`, 2);
  }
  return later;
}

/** Checked here, so that the message names the flag. */
function check(key: SettingKey, text: string): void {
  const source = flagOf(key);
  const { kind } = optionOf(key);
  if (kind.fromText(text) === undefined) {
    throw new CommandError(`${source} must be ${kind.asText}, but is ${JSON.stringify(text)}.`, 2);
  }
  try {
    if (key === 'tags') tagFilterOf({ value: text, source });
    if (key === 'shard') shardOf({ value: text, source });
  } catch (error) {
    throw new CommandError(messageOf(error), 2);
  }
}
