// The main process of a run with workers. It loads the files as a serial run does, and runs no hook or test.
import { receivedSignal, type Signal } from '../../steps/running/signals';
import { isMochaCommand } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import type { Proceed, RunCallback } from '../mocha/run';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import type { Timings } from '../plan/units';
import { MainRun, WITH_WORKERS } from '../process/main-run';
import { interruptionBy } from '../process/run';
import { wait, type Routine } from '../run/routine';
import type { Runner } from '../run/runner-interface';
import { workerRules } from '../run/worker-rules';
import { settings } from '../settings/settings';
import type { Launcher } from './launcher';
import { OpenHandles } from './open-handles';
import { latenessOf } from './parts';
import { adaptMainReporter, watchListeners } from './plug-ins';
import { Pool } from './pool';
import { RunFixtures } from './run-fixtures';

export class PoolRun extends MainRun {
  private readonly handles = new OpenHandles();
  private pool: Pool | undefined = undefined;
  private fixtures: RunFixtures | undefined = undefined;
  private dropPlugInListeners: (() => void) | undefined = undefined;

  constructor(
    host: MochaModule,
    root: Mocha.Suite,
    override readonly mocha: Mocha,
    private readonly launcher: Launcher,
    private readonly timings: Timings | undefined,
  ) {
    super(host, root, mocha, WITH_WORKERS);
    adaptMainReporter(mocha, this);
    launcher.variables.beginGlobalSetup();
  }

  override start(proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner {
    return super.start(proceed, (failures) => {
      callback?.(failures);
      if (isMochaCommand() && !optionsOf(this.mocha).watch) this.handles.exitWhenNoOtherIsOpen();
    });
  }

  override attach(runner: Runner): boolean {
    if (this.mocha.hasGlobalSetupFixtures()) this.launcher.variables.endGlobalSetup();
    const isAttached = super.attach(runner);
    this.dropPlugInListeners = watchListeners(runner);
    return isAttached;
  }

  prepared(): void {
    this.dropPlugInListeners?.();
  }

  *runRoot(runner: Runner): Routine {
    const { launcher } = this;
    const fixtures = new RunFixtures(runner);
    this.fixtures = fixtures;
    const pool = new Pool(runner, this, plannedRunOf(runner.suite) as PlannedRun, {
      size: launcher.size,
      firstWave: launcher.firstWave,
      start: (number) => launcher.take(number),
      keepsOrder: workerRules.keepsOrder ?? settings().shuffle?.value ?? false,
      timings: this.timings,
      variables: launcher.variables.afterLoading,
      isLate: latenessOf(this.mocha),
      mayJoin: workerRules.mayJoin,
      repeat: settings().repeat?.value ?? 1,
      fixtures,
    });
    this.pool = pool;
    const signal = receivedSignal();
    if (signal) this.stop(signal);
    yield* wait((done) => {
      pool.start(done);
      launcher.killUnused();
    });
    yield* fixtures.cleanUp();
    this.handles.noteImports();
  }

  kill(): void {
    this.launcher.killUnused();
    this.pool?.kill();
  }

  protected override stop(signal: Signal): void {
    this.pool?.stop({ type: 'signal', signal });
    this.fixtures?.interrupt(interruptionBy(signal));
  }

  protected override close(incomplete: string | undefined): void {
    this.launcher.killUnused();
    super.close(incomplete);
  }
}
