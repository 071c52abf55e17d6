import { parseArgs, type ParseArgsConfig } from 'node:util';
import { messageOf } from '../../steps/errors';
import { CommandError } from '../project/command-error';

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<Known extends Options> = ReturnType<typeof parseArgs<{ options: Known; allowPositionals: true }>>;

export const REQUIRE_OPTION = { require: { type: 'string', short: 'r', multiple: true } } as const;

/** The options of the commands that load the project and run nothing. */
export const LOADING_OPTIONS = {
  ...REQUIRE_OPTION,
  json: { type: 'boolean' },
  config: { type: 'string' },
  extension: { type: 'string', multiple: true },
  ignore: { type: 'string', multiple: true },
  recursive: { type: 'boolean' },
} as const;

/** Reads a command's arguments. An unknown option, or one that lacks its value, exits 2 with the command's usage. */
export function readArguments<const Known extends Options>(args: string[], options: Known): Parsed<Known> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new CommandError(`${messageOf(error).split(/\.\s/)[0]}.`, 2, true);
  }
}
