import { messageOf } from '../../../steps/errors';
import { editDistance } from '../../../steps/libraries';
import { shardOf } from '../../plan/shard';
import { tagFilterOf } from '../../plan/tags';
import { SETTING_KEYS, SETTINGS, variableOf, type SettingKey } from '../../settings/settings';
import { BOOLEAN, LIST, type ValueKind } from '../../settings/values';
import { CommandError } from '../../project/command-error';

export interface TestFlags {
  failed: boolean;
  list: boolean;
  json: boolean;
  /** The settings that were given, as their variables. In that form they reach the run's other processes too. */
  variables: Record<string, string>;
  /** All the rest. */
  mochaArgs: string[];
}

export function flagOf(key: SettingKey): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

/** The flags of `test` that are no settings. */
const SWITCHES = ['failed', 'list', 'json'] as const;

export const OWN_FLAGS = [...SWITCHES.map((name) => `--${name}`), ...SETTING_KEYS.map(flagOf)];

/** Takes our flags out of the arguments of `test`. Only Mocha knows which of its own take a value. */
export function readFlags(args: string[]): TestFlags {
  const flags: TestFlags = { failed: false, list: false, json: false, variables: {}, mochaArgs: [] };
  // pnpm passes on the `--` of `pnpm test -- --failed`.
  const rest = args.filter((arg) => arg !== '--');
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, name = '', attached] = /^(--[\w-]+)(?:=(.*))?$/s.exec(arg) ?? [];
    const key = SETTING_KEYS.find((each) => flagOf(each) === name);
    const negated = SETTING_KEYS.find((each) => flagOf(each).replace('--', '--no-') === arg);
    const ownSwitch = SWITCHES.find((each) => `--${each}` === name);
    if (ownSwitch && attached !== undefined) throw new CommandError(`${name} takes no value.`, 2);
    if (ownSwitch) flags[ownSwitch] = true;
    else if (key) set(flags.variables, key, attached ?? takeValue(key, rest));
    else if (negated) turnOff(flags.variables, negated);
    else {
      refuseNearMiss(name);
      flags.mochaArgs.push(arg);
    }
  }
  return flags;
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

function takeValue(key: SettingKey, rest: string[]): string {
  if (SETTINGS[key] === BOOLEAN) return '1';
  const value = rest.shift();
  if (value === undefined || /^-\D/.test(value)) throw new CommandError(`${flagOf(key)} needs a value.`, 2);
  return value;
}

function turnOff(variables: Record<string, string>, key: SettingKey): void {
  if (SETTINGS[key] !== BOOLEAN) {
    throw new CommandError(`${flagOf(key)} is no switch, and has no --no- form.`, 2);
  }
  set(variables, key, '0');
}

function set(variables: Record<string, string>, key: SettingKey, written: string): void {
  const text = written.trim();
  // As an empty variable does, it sets nothing: `--tags "$TAGS"` is common in CI.
  if (!text) return;
  check(key, text);
  const variable = variableOf(key);
  const earlier = variables[variable];
  variables[variable] = earlier ? combine(key, earlier, text) : text;
}

/** For a flag that is given again. To drop the first filter might run what it was to keep out. */
function combine(key: SettingKey, earlier: string, later: string): string {
  if (SETTINGS[key] === LIST || key === 'allow') return `${earlier},${later}`;
  if (key === 'tags') return `(${earlier}) and (${later})`;
  if (key === 'worldParameters') throw new CommandError(`${flagOf(key)} is given twice. Give one object.`, 2);
  return later;
}

/** Checked here, so that the message names the flag. */
function check(key: SettingKey, text: string): void {
  const source = flagOf(key);
  const kind: ValueKind<unknown> = SETTINGS[key];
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
