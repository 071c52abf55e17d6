import { startServer } from '../lsp/server';
import { CommandError } from '../project/command-error';
import { readArguments, REQUIRE_OPTION } from './arguments';

const OPTIONS = {
  ...REQUIRE_OPTION,
  config: { type: 'string' },
  'load-timeout': { type: 'string', default: '60' },
  // Editors pass these two. The protocol's library reads the second, and ends the server with that process.
  stdio: { type: 'boolean' },
  clientProcessId: { type: 'string' },
} as const;

const MOST_SECONDS = 86_400;

/** `fredastaire lsp`. The process goes on until the editor ends it, and the protocol decides the exit code. */
export function lsp(args: string[]): undefined {
  const { values, positionals } = readArguments(args, OPTIONS);
  const timeout = values['load-timeout'];
  const seconds = Number(timeout);
  if (!(seconds > 0 && seconds <= MOST_SECONDS)) {
    throw new CommandError(`--load-timeout takes a number of seconds, such as 120, but got "${timeout}".`, 2);
  }
  startServer({ specs: positionals, flags: { require: values.require, config: values.config }, seconds });
  return undefined;
}
