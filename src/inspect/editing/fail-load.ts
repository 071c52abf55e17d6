import { kindOf, messageOf } from '../../../steps/errors';
import { exit, printError } from '../../../steps/platform';
import { CommandError } from '../../project/command-error';

/** Ends the process with the reason why the project does not load. */
export function failLoad(error: unknown): never {
  // These are Mocha's words before a failed load. They tell the server where the project's own output ends.
  printError('Exception during run:');
  if (error instanceof CommandError || kindOf(error) === 'INVALID_SETTING') printError(messageOf(error));
  else console.error(error);
  return exit(1);
}
