// How the language server loads a package: through Mocha, or through the package's own cucumber-js.
import { readCucumberArguments } from '../../cucumber/command-line';
import type { CucumberRequest, LoadRequest } from '../loading-process';
import { findCucumberScript } from './cucumber-script';
import type { Launch } from './launchers';
import { commandFor } from './runner';

/** The server's command line, as each kind of package reads it. */
export interface ServerArguments extends Pick<LoadRequest, 'specs' | 'flags'> {
  cucumberArgs?: string[];
}

export interface LoadPlan {
  launch: Launch;
  request: LoadRequest | CucumberRequest;
}

const OF_MOCHA_TOO = ['paths', '--require', '--config'];

/** Each flag on the server's command line replaces that flag of the package's script. */
export function planLoad(folder: string, { specs, flags, cucumberArgs = [] }: ServerArguments): LoadPlan {
  const plain: Launch = { folder, variables: {}, nodeFlags: [] };
  const given = readCucumberArguments(cucumberArgs);
  const hasCucumberFlags = Object.keys(given).some((flag) => !OF_MOCHA_TOO.includes(flag));
  if (commandFor(folder, hasCucumberFlags) !== 'cucumber') {
    return { launch: plain, request: { command: 'lsp', specs, flags } };
  }
  const script = findCucumberScript(folder);
  const args = Object.values({ ...readCucumberArguments(script?.args ?? []), ...given }).flat();
  return { launch: script ?? plain, request: { command: 'cucumber', folder, args } };
}
