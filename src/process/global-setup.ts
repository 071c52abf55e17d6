// Mocha's `mochaGlobalSetup` and `mochaGlobalTeardown`. Whatever becomes of the setup, the teardown runs, and then the
// cleanups that the setup has registered.
import { codedError } from '../../steps/errors';
import { explainTask } from '../../steps/failures/failure';
import { fixtureHost } from '../../steps/fixtures/ask';
import { NativePromise } from '../../steps/platform';
import { ambientFrame, setAmbientFrame } from '../../steps/running/context';
import { RootFrame } from '../../steps/running/frame';
import { Scope } from '../../steps/running/scope';
import { receivedSignal } from '../../steps/running/signals';
import { closeScope } from '../../steps/running/tasks';
import { PATIENCE, settledWithin } from '../../steps/running/waiting';
import { dropOwnFrames } from '../../steps/stack';
import type { AroundGlobalFixtures } from '../mocha/run';
import { reportable } from '../run/failure';
import type { MainRun } from './main-run';

export class GlobalFixtures implements AroundGlobalFixtures {
  /** The run that is under way. Mocha's `--watch` runs its global setup outside any run, and reports its errors itself. */
  run: MainRun | undefined = undefined;
  private frame: SetupFrame | undefined = undefined;

  async setUp(mocha: Mocha, proceed: () => Promise<unknown>): Promise<void> {
    // With no teardown, Mocha would not call `tearDown`.
    if (!mocha.hasGlobalTeardownFixtures()) mocha.globalTeardown(() => {});
    const { run } = this;
    const [outer, frame] = [ambientFrame(), new SetupFrame()];
    this.frame = frame;
    setAmbientFrame(frame);
    fixtureHost.scopeOfSetup = frame.scope;
    fixtureHost.refusal = 'in a global setup, which spans all projects. Ask for it from a step or a hook.';
    const setUp = proceed().finally(() => {
      setAmbientFrame(outer);
      fixtureHost.refusal = undefined;
    });
    if (!run) return void (await setUp);

    run.hasGlobalSetupFailed = await new NativePromise<boolean>((resolve) => {
      run.leaveGlobalSetup = () => {
        frame.abort(codedError('INTERRUPTED', 'The run was interrupted.'));
        // What it is making just now gets a moment to register its cleanup.
        void settledWithin(setUp, PATIENCE).then(() => resolve(true));
      };
      setUp.then(
        () => resolve(receivedSignal() !== undefined),
        (error) => {
          if (!receivedSignal()) this.report('The global setup failed', error);
          resolve(true);
        },
      );
    });
    run.leaveGlobalSetup = undefined;
  }

  async tearDown(proceed: () => Promise<unknown>): Promise<void> {
    try {
      await proceed();
    } catch (error) {
      this.report('The global teardown failed', error);
    } finally {
      const failures = this.frame ? await closeScope(this.frame.scope) : [];
      for (const failure of failures) {
        this.report('A cleanup of the global setup failed', explainTask(failure));
      }
    }
  }

  private report(what: string, error: unknown): void {
    if (!this.run) throw error;
    const failure = reportable(error);
    dropOwnFrames(failure);
    this.run.addProblem(`${what}: ${failure.stack}`);
  }
}

/** It lets `cleanup` work. The setup runs in the main process alone, so it has no world to share with the tests. */
class SetupFrame extends RootFrame {
  constructor() {
    const refuse = (): never => refuseInSetup('world');
    super(new Scope(new Proxy({}, { get: refuse, set: refuse })));
    this.scope.lifetime = 'run';
  }

  override attach(): void {
    refuseInSetup('attach()');
  }
}

function refuseInSetup(name: string): never {
  throw codedError(
    'NO_WORLD',
    `${name} was used in a global setup, which belongs to no test. Use it in a root hook.`,
  );
}
