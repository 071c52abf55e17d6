import { printError } from '../../../steps/platform';

/**
 * Mocha's reporter while a formatter has standard output. Messages have no place for a failure outside a scenario,
 * such as that of a cleanup, so it prints those.
 */
export class QuietReporter {
  constructor(runner: Mocha.Runner) {
    runner.on('fail', (runnable: Mocha.Test | Mocha.Hook, error: Error) => {
      if (runnable.type !== 'test') printError(`\n${runnable.fullTitle().trim()}\n${error.stack}`);
    });
  }
}
