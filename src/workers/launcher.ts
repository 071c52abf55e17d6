// How the main process starts a worker: with its own command line, and with the variables that a serial run would have.
import { availableParallelism } from 'node:os';
import { variablesAtStart } from '../../steps/running/worker-number';
import { commandLine } from '../mocha/command';
import { optionsOf } from '../mocha/host';
import { workerRules } from '../run/worker-rules';
import { takenVariables } from '../settings/variables';
import { WorkerProcess } from './worker-process';

type Variables = NodeJS.ProcessEnv;

/** Make it before the specs load. */
export class Launcher {
  readonly variables = new WorkerVariables();
  readonly firstWave: number;
  /** The workers that were started before the plan was known. */
  private readonly early = new Map<number, WorkerProcess>();

  constructor(
    private readonly mocha: Mocha,
    readonly size: number,
  ) {
    this.firstWave = Math.min(size, availableParallelism());
  }

  /** Lets workers load while this process does. They must wait for a global setup, whose variables they inherit. */
  startEarly(): void {
    if (this.mocha.hasGlobalSetupFixtures()) return;
    for (let number = 0; number < this.firstWave; number++) this.early.set(number, this.start(number));
  }

  /** The worker of that number, which may have been started already. */
  take(number: number): WorkerProcess {
    const worker = this.early.get(number) ?? this.start(number);
    this.early.delete(number);
    return worker;
  }

  killUnused(): void {
    for (const worker of this.early.values()) worker.kill();
    this.early.clear();
  }

  private start(number: number): WorkerProcess {
    const isInspected = process.execArgv.some((flag) => /^--inspect(-brk|-wait)?(=|$)/.test(flag));
    const args = [
      ...process.execArgv,
      ...(isInspected ? [`--inspect-port=${process.debugPort + 1 + number}`] : []),
      ...commandLine,
      ...(optionsOf(this.mocha).watch ? ['--no-watch'] : []),
    ];
    return new WorkerProcess(number, args, {
      ...this.variables.values,
      ...workerRules.variablesOf?.(number, this.size),
    });
  }
}

/** A worker loads every file itself, so it must not inherit what those files have set in the main process. */
class WorkerVariables {
  readonly values: Variables = {
    ...(workerRules.inheritsVariables ? process.env : variablesAtStart()),
    ...takenVariables(),
  };
  /**
   * In a serial run the global setup comes after the files have loaded. So a worker sets these again once it has loaded,
   * and deletes those that are null. cucumber-js does not.
   */
  readonly afterLoading: Record<string, string | null> = {};
  private beforeSetup: Variables = {};

  beginGlobalSetup(): void {
    this.beforeSetup = { ...process.env };
  }

  /** Takes over what the global setup has set, changed or deleted. */
  endGlobalSetup(): void {
    for (const name of Object.keys({ ...this.beforeSetup, ...process.env })) {
      const value = process.env[name];
      if (value === this.beforeSetup[name]) continue;
      this.values[name] = value;
      if (!workerRules.inheritsVariables) this.afterLoading[name] = value ?? null;
    }
  }
}
