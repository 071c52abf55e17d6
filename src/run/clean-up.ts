import { isTimeout } from '../../steps/errors';
import { runCleanup } from '../../steps/running/cleanup';
import { nextCleanup, type Scope } from '../../steps/running/scope';
import type { MochaModule } from '../mocha/host';
import { runExtraHook, wantsFullTrace } from '../mocha/runner';
import { runDeclaredStep, Turn } from './turn';
import { explainCleanup } from '../../steps/failures/failure';

/** Runs a scope's clean-ups, each as a hook of its own: it has its own time-out, and is its own failure. */
export function runCleanups(
  host: MochaModule,
  runner: Mocha.Runner,
  scope: Scope,
  test: Mocha.Test | undefined,
  done: () => void,
): void {
  const entry = nextCleanup(scope);
  if (!entry) return done();
  const fullTrace = wantsFullTrace(runner);
  const run = (hook: Mocha.Hook, ended: (error?: Error) => void): void => {
    const turn = new Turn(entry.frame.scope, hook, fullTrace);
    turn.body = () => runCleanup(entry, turn);
    turn.run((error) => {
      if (!error) return ended();
      if (isTimeout(error)) {
        error.message = `Timeout of ${hook.timeout()}ms exceeded. The clean-up did not end in time.`;
      }
      ended(explainCleanup(error, entry, fullTrace));
    });
  };
  runExtraHook(
    host,
    runner,
    {
      title: test ? `"after each" hook: clean-up for "${test.title}"` : '"after all" hook: clean-up',
      fn: runDeclaredStep,
      context: entry.frame.scope.state,
      // What needed long to set up may need as long to undo.
      timeout: ((entry.frame.root as Partial<Turn>).runnable ?? runner.suite).timeout(),
      run,
    },
    () => runCleanups(host, runner, scope, test, done),
  );
}
