import { warn } from '../../steps/warnings';
import { currentRetryOf, type Runnable } from '../mocha/runnable';
import { runDeclaredStep } from './call';
import { testMark } from './marks';
import { wayOf } from './ways/way';

/**
 * A step or scenario runs without the `fn` of its hook or test. So a check that was put around that function is never
 * made. Call this before the hook or test runs. Returns whether it has warned.
 */
export function warnOfReplacedFunction(runnable: Runnable): boolean {
  if (runnable.fn === runDeclaredStep || !runnable.fn) return false;
  const test = runnable.type === 'test' ? runnable : undefined;
  const site = wayOf(runnable)?.use?.site ?? (test && testMark(test)?.scenario?.location);
  // A plug-in that wraps `Runnable#run` may have left its own function behind, and that one did run.
  if (!site || runnable.duration !== undefined || currentRetryOf(runnable as Mocha.Test) > 0) return false;
  const message =
    `Something has replaced the fn of this ${runnable.type}. The fn of a step or scenario is never called, here or elsewhere. ` +
    'Move that code into a beforeEach or afterEach hook.';
  warn('REPLACED_FUNCTION', site, message);
  return true;
}
