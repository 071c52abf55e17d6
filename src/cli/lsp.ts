import { isCucumberFlag } from '../cucumber/command-line';
import { startServer } from '../lsp/server';
import { CommandError } from '../loading/command-error';
import { readArguments, splitCommandLine } from './arguments';
import { CUCUMBER_HELP, LSP_HELP } from './help';

const MOST_SECONDS = 86_400;
const OF_MOCHA_TOO = ['-r', '--require', '--config'];

/** `fredastaire lsp`. The process goes on until the editor ends it, and the protocol decides the exit code. */
export function lsp(args: string[]): undefined {
  const ours = splitCommandLine(args, { ...LSP_HELP, foreignFlags: CUCUMBER_HELP.foreignFlags })
    .filter(({ flag }) => OF_MOCHA_TOO.includes(flag) || !isCucumberFlag(flag))
    .flatMap(({ words }) => words);
  const { values, positionals } = readArguments(ours, LSP_HELP);
  const timeout = values.loadTimeout ?? '60';
  const seconds = Number(timeout);
  if (!(seconds > 0 && seconds <= MOST_SECONDS)) {
    throw new CommandError(`--load-timeout takes a number of seconds, such as 120, but got "${timeout}".`, 2);
  }
  const flags = { require: values.require, config: values.config };
  startServer({ specs: positionals, flags, cucumberArgs: args, seconds });
  return undefined;
}
