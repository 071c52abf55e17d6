import { workingDirectory } from '../../steps/platform';
import { CommandError } from '../loading/command-error';
import { startLoading, type Answer, type LoadRequest } from './loading-process';
import type { Survey } from './survey';

/**
 * Loads the project in a process of its own, and resolves to what is defined and used there.
 *
 * @param alone specs to load in place of the project's, as a worker of Mocha's `--parallel` might
 */
export async function surveyProject(request: LoadRequest, alone: string[] = []): Promise<Survey> {
  let answer: Answer = {};
  let printed = '';
  const launch = { folder: workingDirectory(), variables: {}, nodeFlags: [] };
  const child = startLoading(launch, { ...request, alone }, (given) => (answer = given));
  child.process.stderr?.setEncoding('utf8').on('data', (text: string) => (printed += text));
  child.process.stdin?.end();
  const { error } = await child.ended;
  if (!answer.value) {
    const reason = answer.error ?? error?.message ?? printed.trim();
    throw new CommandError(reason || 'Mocha ended before it had loaded the tests.', 1);
  }
  if (alone.length === 0) process.stderr.write(printed);
  return answer.value as Survey;
}
