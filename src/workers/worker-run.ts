// The run of a worker. The process has been started with the main process's own command line. It has the same runner as a
// serial run, and sends the events down its pipe.
import { fieldOf } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { interruptAll, receivedSignal } from '../../steps/running/signals';
import { workerNumber } from '../../steps/running/worker-number';
import { learnSecrets } from '../../steps/secrets/environment';
import { takeWarnings } from '../../steps/warnings';
import { optionsOf, type MochaModule } from '../mocha/host';
import type { Proceed, RunCallback } from '../mocha/run';
import { currentRetryOf, type Runnable } from '../mocha/runnable';
import { dropOnly } from '../mocha/suite';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import { serveProject } from '../plan/projects';
import type { LateSpec, LateSpecs } from '../plan/types';
import { exitIfInterrupted, withExitCode } from '../process/main-run';
import { Run } from '../process/run';
import { verdict } from '../process/verdict';
import type { Addressed } from '../run/addresses';
import { toErrorData } from '../run/error-data';
import { reportable } from '../run/failure';
import type { ResultEvent } from '../run/observers';
import { extrasOf } from '../run/result-events';
import type { Routine } from '../run/routine';
import type { Runner } from '../run/runner-interface';
import { JobRunner } from './jobs';
import { OpenHandles } from './open-handles';
import type { Outbox } from './outbox';
import { adaptWorkerReporter } from './plug-ins';
import type { Plan, Stage, ToWorker } from './protocol';
import { setVariables } from './project-variables';
import { RunFixtureClient } from './run-fixture-client';
import { StatusWriter } from './watchdog';
import { WorkerSpecs } from './worker-specs';

const CARRIED = [
  'test begin',
  'test result',
  'test end',
  'hook begin',
  'hook end',
  'hook failure',
  'recorded',
  'flaky',
  'messages',
  'problem',
  'snapshot',
  'dependency',
] as const;

/** In milliseconds: how long a worker that has finished waits for what its tests have left open. */
const LONGEST_WAIT = 5000;

export class WorkerRun extends Run {
  private readonly handles = new OpenHandles();
  private readonly status: StatusWriter;
  private readonly fixtures: RunFixtureClient;
  private nextLateAddress = 0;
  /** The errors of this stage, with the stack that each was sent with. */
  private readonly sentErrors: [Error, unknown][] = [];
  private latestTest: Mocha.Test | undefined = undefined;

  constructor(
    host: MochaModule,
    root: Mocha.Suite,
    override readonly mocha: Mocha,
    private readonly outbox: Outbox,
    private readonly loader: LateSpecs,
  ) {
    super(host, root, mocha, { runsTests: true, ownsPlan: false, isMain: false });
    // The reporter, the global setup and the global teardown are the main process's.
    adaptWorkerReporter(mocha);
    Object.assign(optionsOf(mocha), {
      enableGlobalSetup: false,
      enableGlobalTeardown: false,
      failZero: false,
    });
    // A worker may come back to a suite, whose functions Mocha would have dropped.
    mocha.cleanReferencesAfterRun(false);

    this.fixtures = new RunFixtureClient(outbox);
    this.events.on(CARRIED, (event) => outbox.post(event));
    this.status = new StatusWriter(host, (status) => outbox.send({ type: 'status', status }));
    this.observers.unshift(this.status.first);
    this.observers.push({ callStarted: () => outbox.flush() }, this.status.last);
  }

  override start(proceed: Proceed, callback: RunCallback | undefined): Mocha.Runner {
    verdict.beginCommand();
    return proceed(() => {
      this.finish();
      if (exitIfInterrupted()) return;
      // The main process has counted the failures. An exit code other than 0 tells it of a later one.
      withExitCode(callback)(0 as never);
      verdict.listen();
      this.handles.exitWhenNoOtherIsOpen({ after: LONGEST_WAIT, tell: sayWhatIsOpen });
    });
  }

  override attach(runner: Runner): boolean {
    const planned = plannedRunOf(runner.suite) as PlannedRun;
    // The main process has applied `.only`, and sends what is left.
    planned.onRead.push(({ suites }) => suites.forEach((suite) => dropOnly(suite, () => false)));
    return super.attach(runner);
  }

  *runRoot(runner: Runner): Routine {
    const planned = plannedRunOf(runner.suite) as PlannedRun;
    const specs = new WorkerSpecs(runner, planned, this.addresses, {
      load: (spec) => this.loadLate(spec),
      refuse: (refusal) => this.outbox.send(refusal),
    });
    const jobs = new JobRunner(runner, this.addresses, this.outbox, specs, (of, subject) =>
      this.beginStage(of, subject),
    );
    planned.onLateTest = (test) => this.admit(test, runner, jobs);
    // An error before the runner's start ends the run, and Mocha then starts the runner anyway.
    if (this.phase === 'over') return;
    this.outbox.listen((message) => this.receive(message, runner, specs, jobs));
    yield* jobs.run();
  }

  override result(event: ResultEvent, runnable: Runnable, error: Error | undefined): void {
    super.result(event, runnable, error);
    if (runnable.type === 'test') this.latestTest = runnable;
    if (!error) return;
    this.sentErrors.push([error, fieldOf(error, 'stack')]);
    // Under --bail, the other workers are to stop at once.
    this.outbox.flush();
    this.status.resume();
  }

  /** The main process fails those tests, since it knows all of them. */
  failAffectedTests(suite: Mocha.Suite, isDeep: boolean, error: Error, hookTitle: string): void {
    this.outbox.post({
      type: 'affected',
      suite: this.addresses.of(suite),
      isDeep,
      hookTitle,
      error: toErrorData(error),
    });
  }

  /** The main process reports it, unless a root hook ends the process on purpose. */
  override cutShort(code: number): boolean {
    if (this.brokenBy) printError(`\nError: The run was stopped by ${reportable(this.brokenBy).stack}`);
    const isMeant = this.isMeantExit(code);
    if (isMeant) this.finish();
    else this.outbox.send({ type: 'exiting', code, isDrained: this.isDrained });
    return !isMeant;
  }

  protected override get endsWithProcess(): boolean {
    return true;
  }

  /** The process ends next, and the main process reports that. */
  override giveUp(): void {
    this.outbox.flush();
  }

  private receive(message: ToWorker, runner: Runner, specs: WorkerSpecs, jobs: JobRunner): void {
    if (message.type === 'plan') this.adopt(message, runner.suite, specs);
    else if (message.type === 'job') jobs.add(message);
    else if (message.type === 'answer') this.fixtures.receive(message);
    else if (message.type === 'end') jobs.end();
    else if (message.type === 'bail') runner.abort();
    else if (message.type === 'signal') interruptAll(message.signal);
    else this.outbox.send({ type: 'pong' });
  }

  private adopt(plan: Plan, root: Mocha.Suite, specs: WorkerSpecs): void {
    if (!specs.adopt(plan)) return;
    setVariables(plan.variables);
    serveProject(root, plan.project);
    if (plan.failureHandlerAt) this.fixtures.forwardFailures(plan.failureHandlerAt);
    this.nextLateAddress = plan.firstLateAddress;
    this.outbox.send({ type: 'ready' });
  }

  /** A compiler may take longer than any timeout, and the spec may end the process. */
  private async loadLate(spec: LateSpec): Promise<void> {
    this.outbox.flush();
    this.status.pause();
    const noteHandles = this.handles.watchImport();
    await this.loader.loadLate(this.mocha, spec);
    noteHandles();
  }

  /** Tells the main process of a test that is declared during the run, and of the suites around it. */
  private admit(test: Mocha.Test, runner: Runner, jobs: JobRunner): boolean {
    if (jobs.isRepeatingSetup) return false;
    const { addresses } = this;
    const declare = (item: Addressed, willRun: boolean): void => {
      const parent = item.parent as Mocha.Suite;
      if (!addresses.has(parent)) declare(parent, false);
      this.outbox.post({
        type: 'declared',
        kind: 'type' in item ? 'test' : 'suite',
        at: addresses.add(item, this.nextLateAddress++),
        parent: addresses.of(parent),
        title: item.title,
        isPending: item.pending,
        by: addresses.of(runner.suite),
        willRun,
      });
    };
    declare(test, jobs.addLate(test));
    return true;
  }

  private beginStage(of: Stage['of'], subject?: Addressed): void {
    this.handles.noteImports();
    this.endStage();
    this.outbox.post(
      of === 'nothing' ? { type: 'stage', of } : { type: 'stage', of, at: this.addresses.of(subject) },
    );
    this.outbox.output.capture(of !== 'nothing');
  }

  /** Sends what an `afterEach` hook or a cleanup has added to a result, and all that has been gathered. */
  private endStage(): void {
    const { outbox, latestTest: test } = this;
    const errors = this.sentErrors.splice(0);
    const stacks = errors.map(([error]) => fieldOf(error, 'stack'));
    if (errors.some(([, sent], at) => sent !== stacks[at])) {
      outbox.post({
        type: 'stacks',
        stacks: stacks.map((stack) => (typeof stack === 'string' ? stack : undefined)),
      });
    }
    const extras = test && extrasOf(test);
    if (extras) {
      outbox.post({ type: 'extras', test: this.addresses.of(test), retry: currentRetryOf(test), extras });
    }
    this.latestTest = undefined;
    this.tellObservers((observer) => observer.flush?.());
    const warnings = takeWarnings();
    if (warnings.length === 0) return;
    learnSecrets();
    outbox.post({ type: 'warnings', warnings });
  }

  private finish(): void {
    this.beginStage('nothing');
    this.close(undefined);
    const signal = receivedSignal();
    if (signal) this.outbox.post({ type: 'signal', signal });
    this.outbox.send({ type: 'finished', isInterrupted: signal !== undefined });
    this.outbox.stopWaiting();
  }
}

function sayWhatIsOpen(kinds: string[]): void {
  printError(
    `Worker ${workerNumber()} was ended ${LONGEST_WAIT / 1000} s after its last test, since a test or hook has left ` +
      `something open (${kinds.join(', ')}). Close it in a cleanup.`,
  );
}
