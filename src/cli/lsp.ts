import { startServer } from '../lsp/server';
import { CommandError } from '../loading/command-error';
import { readArguments } from './arguments';
import { LSP_HELP } from './help';

const MOST_SECONDS = 86_400;

/** `fredastaire lsp`. The process goes on until the editor ends it, and the protocol decides the exit code. */
export function lsp(args: string[]): undefined {
  const { values, positionals } = readArguments(args, LSP_HELP);
  const timeout = values.loadTimeout ?? '60';
  const seconds = Number(timeout);
  if (!(seconds > 0 && seconds <= MOST_SECONDS)) {
    throw new CommandError(`--load-timeout takes a number of seconds, such as 120, but got "${timeout}".`, 2);
  }
  startServer({ specs: positionals, flags: { require: values.require, config: values.config }, seconds });
  return undefined;
}
