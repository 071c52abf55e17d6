// Reading a command line by the table of options. Nothing else looks for a flag, so none is found inside a value.
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { messageOf } from '../../steps/errors';
import { CommandError } from '../loading/command-error';
import { flagOf, optionOf, type OptionKey, type OPTIONS } from '../settings/options';
import type { Help } from './help';

type Written<Option> = Option extends { kind: { isList: true } }
  ? string[]
  : Option extends { argument: string }
    ? string
    : boolean;

/** The options that were given, as they were written. */
export type Values<Key extends OptionKey> = { [Each in Key]?: Written<(typeof OPTIONS)[Each]> };

/** For a command that knows all its flags. An unknown one, or one that lacks its value, exits 2 with the usage. */
export function readArguments<Key extends OptionKey>(
  args: string[],
  { options: keys }: { options: readonly Key[] },
): { values: Values<Key>; positionals: string[] } {
  const nameOf = (key: Key): string => flagOf(key).slice(2);
  const options: ParseArgsConfig['options'] = {};
  for (const key of keys) {
    const { argument, kind, short } = optionOf(key);
    options[nameOf(key)] = {
      type: argument ? 'string' : 'boolean',
      multiple: kind.isList === true,
      ...(short && { short }),
    };
  }
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    const given = keys.filter((key) => nameOf(key) in values).map((key) => [key, values[nameOf(key)]]);
    return { values: Object.fromEntries(given) as Values<Key>, positionals };
  } catch (error) {
    throw new CommandError(`${messageOf(error).split(/\.\s/)[0]}.`, 2, true);
  }
}

/** A flag with its value, or any other argument. */
export interface Argument {
  /** As it stands on the command line: one word, or a flag and its value. */
  words: string[];
  /** The flag as it was typed, without its value. Empty if it is no flag. */
  flag: string;
  /** Set if the flag is one of the command's options, in any form. */
  key: OptionKey | undefined;
  /** Whether it is the `--no-` form of the option. */
  isNegated: boolean;
  value: string | undefined;
}

/** For a command that passes on the flags which it does not know. It never fails. */
export function splitCommandLine(args: string[], { options, foreignFlags }: Help): Argument[] {
  const keyOf = (flag: string): OptionKey | undefined => {
    if (foreignFlags.includes(flag)) return undefined;
    const isShort = (key: OptionKey): boolean =>
      foreignFlags.length === 0 && flag === `-${optionOf(key).short}`;
    return options.find((key) => flagOf(key) === flag || isShort(key));
  };
  const found: Argument[] = [];
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, flag = '', attached] = /^(--?[\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    const key = keyOf(flag);
    const negated =
      attached === undefined && flag.startsWith('--no-') ? keyOf(flag.replace('no-', '')) : undefined;
    const takesValue = key ? optionOf(key).argument !== undefined : foreignFlags.includes(flag);
    const next = takesValue && attached === undefined ? rest.splice(0, 1) : [];
    found.push({
      words: [word, ...next],
      flag,
      key: key ?? negated,
      isNegated: negated !== undefined,
      value: attached ?? next[0],
    });
  }
  return found;
}
