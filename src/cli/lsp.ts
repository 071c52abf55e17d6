import { startServer } from '../lsp/server';
import { CommandError } from '../project/command-error';

interface Options {
  require?: string[];
  config?: string;
  'load-timeout'?: string;
}

const DEFAULT_SECONDS = 60;
const MOST_SECONDS = 86_400;

/** `fredastaire lsp`. The process goes on until the editor ends it, and the protocol decides the exit code. */
export function lsp(specs: string[], { require, config, 'load-timeout': timeout }: Options): undefined {
  const seconds = Number(timeout ?? DEFAULT_SECONDS);
  if (!(seconds > 0 && seconds <= MOST_SECONDS)) {
    throw new CommandError(`--load-timeout takes a number of seconds, such as 120, but got "${timeout}".`, 2);
  }
  startServer({ specs, flags: { require, config }, seconds });
  return undefined;
}
