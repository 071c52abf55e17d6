// The arguments of cucumber-js as data, for a command line that cucumber-js itself might refuse.
import { basename } from 'node:path';
import { flagOf, OPTIONS, optionOf, type OptionKey } from '../settings/options';

/** The words of each flag that was given, by its long name, and the features under `paths`. */
export type CucumberArguments = Record<string, string[]>;

const WITH_VALUE =
  `--config --format --format-options --i18n-keywords --import --language --loader --name --order --parallel --plugin
  --plugin-options --profile --require --require-module --retry --retry-tag-filter --shard --tags
  --world-parameters`.split(/\s+/);
const SWITCHES =
  '--backtrace --dry-run --exit --fail-fast --force-exit --no-strict --publish --publish-quiet --strict'.split(
    ' ',
  );
const LONG_NAMES: Record<string, string> = {
  '-b': '--backtrace',
  '-c': '--config',
  '-d': '--dry-run',
  '-f': '--format',
  '-i': '--import',
  '-l': '--loader',
  '-n': '--name',
  '-p': '--profile',
  '-r': '--require',
  '-t': '--tags',
};

export function isCucumberFlag(flag: string): boolean {
  return [...WITH_VALUE, ...SWITCHES].includes(LONG_NAMES[flag] ?? flag);
}

/**
 * Leaves out our own flags, and what a script gets only when it is run: a flag's missing value, as in
 * `cucumber-js --tags $TAGS`, and a list of failures such as `@rerun.txt`.
 */
export function readCucumberArguments(args: string[]): CucumberArguments {
  const found: CucumberArguments = {};
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, name, attached] = /^(--[^=]*|-.)(?:=?(.+)|=)?$/s.exec(word) ?? [];
    if (name === undefined) {
      if (namesFeatures(word)) (found.paths ??= []).push(word);
      continue;
    }
    const flag = LONG_NAMES[name] ?? name;
    if (SWITCHES.includes(flag)) found[flag] = [flag];
    else if (takesValue(flag)) {
      const value = attached ?? (word.endsWith('=') || rest[0]?.startsWith('-') ? '' : rest.shift());
      if (value && isCucumberFlag(flag)) (found[flag] ??= []).push(flag, value);
    }
  }
  return found;
}

function takesValue(flag: string): boolean {
  const isOurs = (key: OptionKey): boolean => flagOf(key) === flag && optionOf(key).argument !== undefined;
  return WITH_VALUE.includes(flag) || (Object.keys(OPTIONS) as OptionKey[]).some(isOurs);
}

/** The language server gives the same paths to each package of a workspace, so some may be Mocha's specs. */
function namesFeatures(path: string): boolean {
  return path !== '' && !basename(path).startsWith('@') && !/\.[cm]?[jt]sx?$/.test(path);
}
