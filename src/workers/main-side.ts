// The main process of a run with workers. It loads the files as a serial run does, and runs no hook or test.
import { availableParallelism } from 'node:os';
import type { Signal } from '../../steps/running/signals';
import { commandLine } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { takeOverRun } from '../mocha/steering';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import type { Timings } from '../plan/units';
import type { Crew, PoolSide, Run } from '../process/run';
import { workerRules } from '../run/worker-rules';
import { settings } from '../settings/settings';
import { Child } from './child';
import { Pool } from './pool';
import { WorkerVariables } from './variables';

export class MainSide implements PoolSide, Crew {
  readonly role = 'main';
  readonly variables = new WorkerVariables();
  /** The workers that were started before the plan was known. */
  private readonly early = new Map<number, Child>();
  private pool: Pool | undefined = undefined;
  private signal: Signal | undefined = undefined;

  constructor(
    private readonly host: MochaModule,
    private readonly mocha: Mocha,
    private readonly size: number,
    private readonly timings: Timings | undefined,
  ) {}

  private get firstWave(): number {
    return Math.min(this.size, availableParallelism());
  }

  private get hasGlobalSetup(): boolean {
    return Boolean((this.mocha.options as { globalSetup?: unknown[] }).globalSetup?.length);
  }

  /** Lets workers load while this process does. They must wait for a global setup, whose variables they inherit. */
  startEarly(): void {
    if (this.hasGlobalSetup) return;
    for (let number = 0; number < this.firstWave; number++) {
      this.early.set(number, this.startWorker(number));
    }
  }

  attach(run: Run, runner: Mocha.Runner): Crew {
    if (this.hasGlobalSetup) this.variables.endGlobalSetup();
    takeOverRun(runner, (done) => {
      const pool = new Pool(this.host, runner, run, plannedRunOf(runner.suite) as PlannedRun, {
        size: this.size,
        firstWave: this.firstWave,
        start: (number) => this.takeEarly(number) ?? this.startWorker(number),
        keepsOrder: workerRules.keepsOrder ?? settings().shuffle?.value ?? false,
        timings: this.timings,
        variables: this.variables.afterLoading,
        exits: Boolean(Reflect.get(this.mocha.options, 'exit')),
        mayJoin: workerRules.mayJoin,
      });
      this.pool = pool;
      if (this.signal) pool.stop({ is: 'signal', signal: this.signal });
      pool.start(done);
      this.dismissEarly();
    });
    return this;
  }

  interrupt(signal: Signal): void {
    this.signal = signal;
    this.pool?.stop({ is: 'signal', signal });
  }

  kill(): void {
    this.dismissEarly();
    this.pool?.kill();
  }

  finish(): void {
    this.dismissEarly();
  }

  private takeEarly(number: number): Child | undefined {
    const child = this.early.get(number);
    this.early.delete(number);
    return child;
  }

  private dismissEarly(): void {
    for (const child of this.early.values()) child.kill();
    this.early.clear();
  }

  private startWorker(number: number): Child {
    const isInspected = process.execArgv.some((flag) => /^--inspect(-brk|-wait)?(=|$)/.test(flag));
    const args = [
      ...process.execArgv,
      ...(isInspected ? [`--inspect-port=${process.debugPort + 1 + number}`] : []),
      ...commandLine,
      ...(optionsOf(this.mocha).watch ? ['--no-watch'] : []),
    ];
    return new Child(number, args, {
      ...this.variables.values,
      ...workerRules.variablesOf?.(number, this.size),
    });
  }
}
