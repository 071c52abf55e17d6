// A worker's side of the pool. The process has been started with the main process's own command line.
import { Socket } from 'node:net';
import { interruptAll, receivedSignal } from '../../steps/running/signals';
import { takeWarnings } from '../../steps/warnings';
import { optionsOf, type MochaModule } from '../mocha/host';
import { onAffectedTests } from '../mocha/steering';
import { dropOnly } from '../mocha/suite';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import type { PlanReader } from '../plan/reader';
import { arrange } from '../plan/tree';
import type { PoolSide, Run } from '../process/run';
import type { Call } from '../run/call';
import type { Observer } from '../run/observers';
import { Addresses } from './addresses';
import { Channel } from './channel';
import { toPlainError } from './errors';
import { Feeder } from './feeder';
import { OutputCapture } from './output';
import { CHANNEL_FD, type FromWorker, type ToWorker } from './protocol';
import { WorkerReporter } from './reporter';
import { StatusWriter } from './status';
import { setVariables } from './variables';

/** What exists once the files have loaded. */
interface Loaded {
  runner: Mocha.Runner;
  addresses: Addresses;
  reporter: WorkerReporter;
  feeder: Feeder;
}

export class Worker implements PoolSide {
  readonly role = 'worker';
  private readonly pipe = new Socket({ fd: CHANNEL_FD, readable: true, writable: true });
  private readonly channel = new Channel<FromWorker, ToWorker>(this.pipe, (message) => this.receive(message));
  private readonly output = new OutputCapture((output) => this.channel.send(output));
  private readonly early: ToWorker[] = [];
  private loaded: Loaded | undefined = undefined;
  /** An error that comes before the runner has started ends the run, and Mocha then starts the runner anyway. */
  private isFinished = false;

  constructor(private readonly host: MochaModule) {
    // Private to Node, which does the same to standard output. A result must be out before the next test can crash.
    (this.pipe as unknown as { _handle: { setBlocking(is: boolean): void } })._handle.setBlocking(true);
    // Only waiting for the main process keeps a worker alive. A test that waits for nothing must not.
    this.pipe.unref();
    this.pipe.on('close', () => interruptAll('SIGTERM'));
  }

  /** The reporter, the global setup and the global teardown are the main process's. */
  prepare(mocha: Mocha): void {
    Object.assign(optionsOf(mocha), {
      enableGlobalSetup: false,
      enableGlobalTeardown: false,
      failZero: false,
    });
    // Its options stay, since `maxDiffSize` decides how much of a diff is sent.
    mocha.reporter(class {} as unknown as Mocha.ReporterConstructor, mocha.options.reporterOptions);
    // A worker may come back to a suite, whose functions Mocha would have dropped.
    mocha.cleanReferencesAfterRun(false);
  }

  observer(): Observer {
    const status = new StatusWriter(this.host, (status) => this.channel.send({ is: 'status', status }));
    return {
      callStarted: (call) => {
        this.loaded?.reporter.flushResults();
        status.callStarted(call as Call);
      },
      stepStarted: (frame) => status.stepStarted(frame),
      stepEnded: (frame) => status.stepEnded(frame),
    };
  }

  attach(run: Run, runner: Mocha.Runner): undefined {
    const planned = plannedRunOf(runner.suite) as PlannedRun;
    // The main process has applied `.only`, and sends what is left.
    planned.onRead.push(({ suites }) => suites.forEach((suite) => dropOnly(suite, () => false)));
    planned.onSelected.push(() => this.start(run, runner, planned));
  }

  cutShort(code: number, isDrained: boolean): void {
    this.channel.send({ is: 'exiting', code, isDrained });
  }

  finish(problems: string[]): void {
    this.isFinished = true;
    this.loaded?.reporter.begin('nothing');
    this.channel.post({ is: 'warnings', warnings: takeWarnings() });
    this.channel.send({ is: 'finished', problems, signal: receivedSignal() });
    this.pipe.unref();
  }

  private start(run: Run, runner: Mocha.Runner, planned: PlannedRun): void {
    const addresses = new Addresses(planned.reader as PlanReader);
    const reporter = new WorkerReporter(this.host, this.channel, this.output, addresses, () =>
      run.takePieces((item) => addresses.of(item)),
    );
    const feeder = new Feeder(runner, addresses, reporter, (isIdle) =>
      isIdle && !this.isFinished ? this.pipe.ref() : this.pipe.unref(),
    );
    const loaded = { runner, addresses, reporter, feeder };
    this.loaded = loaded;
    reporter.follow(runner);
    onAffectedTests(runner, ({ suite, isDeep, error, title }) => {
      reporter.post({
        is: 'affected',
        at: addresses.of(suite),
        isDeep,
        title,
        error: toPlainError(this.host, error),
      });
    });
    planned.onLateTest = (test) => admit(test, loaded);
    for (const message of this.early.splice(0)) this.receive(message);
  }

  private receive(message: ToWorker): void {
    if (this.isFinished && message.is === 'job') return;
    if (!this.loaded) return void this.early.push(message);
    const { runner, feeder } = this.loaded;
    if (message.is === 'job') feeder.add(message);
    else if (message.is === 'ping') this.channel.send({ is: 'pong' });
    else if (message.is === 'end') feeder.end();
    else if (message.is === 'bail') runner.abort();
    else if (message.is === 'signal') interruptAll(message.signal);
    else this.channel.send(adopt(message, this.loaded));
  }
}

/** Arranges the tests as the main process has planned them, unless this process has declared them otherwise. */
function adopt(plan: Extract<ToWorker, { is: 'plan' }>, { runner, addresses }: Loaded): FromWorker {
  if (plan.digest !== addresses.digest()) return { is: 'different', tests: addresses.describe() };
  const testAt = (address: number): Mocha.Test => addresses.at(address) as Mocha.Test;
  const skipped = new Set(plan.skipped);
  const at = plan.tests.find((address) => testAt(address).isPending() && !skipped.has(address));
  if (at !== undefined) return { is: 'skips', at };
  setVariables(plan.variables);
  arrange(runner.suite, plan.tests.map(testAt));
  return { is: 'ready' };
}

/** Tells the main process of a test that is declared during the run, and of the suites around it. */
function admit(test: Mocha.Test, { runner, addresses, reporter, feeder }: Loaded): boolean {
  if (feeder.isRepeatingSetup) return false;
  const declare = (item: Mocha.Suite | Mocha.Test, willRun: boolean): void => {
    const parent = item.parent as Mocha.Suite;
    if (!addresses.has(parent)) declare(parent, false);
    reporter.post({
      is: 'declared',
      kind: 'type' in item ? 'test' : 'suite',
      at: addresses.addLate(item),
      parent: addresses.of(parent),
      title: item.title,
      isPending: item.pending,
      by: addresses.of(runner.suite),
      willRun,
    });
  };
  declare(test, feeder.addLate(test));
  return true;
}
