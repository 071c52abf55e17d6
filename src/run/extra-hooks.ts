// Cleanups, failure handlers and `beforeScenario` functions. Each runs as a hook of its own, with its own timeout.
import { explainTask } from '../../steps/failures/failure';
import { setImmediate } from '../../steps/platform';
import type { Frame } from '../../steps/running/frame';
import { failureHandlersOf, nextCleanup, type Scope, type Task } from '../../steps/running/scope';
import { releaseSignals } from '../../steps/running/signals';
import { registrantOf, runTask, type TaskKind } from '../../steps/running/tasks';
import { fail } from '../mocha/failing';
import type { MochaModule } from '../mocha/host';
import { extraHook } from '../mocha/runner';
import type { Attempt } from './attempt';
import { Call, type Stage } from './call';
import { scenarioHooksOf } from './scenario-hooks';
import { rewordTimeout } from './timeouts';
import { runScenarioHook } from './ways/scenario-hook';

interface HookFailure {
  hook: Mocha.Hook;
  error: Error;
}

export class ExtraHooks {
  constructor(
    private readonly mocha: MochaModule,
    private readonly runner: Mocha.Runner,
  ) {}

  /** Runs a scope's cleanups. Each error is a failure of its own. */
  closeScope(scope: Scope, stage: Stage, done: () => void): void {
    const task = nextCleanup(scope);
    if (!task) return done();
    const title = stage.test
      ? `"after each" hook: clean-up for "${stage.test.title}"`
      : '"after all" hook: clean-up';
    this.runTask('cleanup', task, title, stage, undefined, (failure) => {
      if (failure) fail(this.runner, failure.hook, failure.error);
      releaseSignals(task);
      this.closeScope(scope, stage, done);
    });
  }

  /** Runs the handlers that hear of a call's failure. Their own failures are reported after `done`, and so after it. */
  handleFailure(failed: Call, error: Error, scope: Scope, done: () => void): void {
    const handlers = failureHandlersOf(scope);
    if (handlers.length === 0) return done();
    const title = `"on failure" hook for "${(failed.test ?? failed.runnable).title}"`;
    const { host, test } = failed.stage;
    const stage: Stage = { host, test, subject: () => failed.subject(), evidence: () => failed.evidence };
    const failures: HookFailure[] = [];
    const next = (failure?: HookFailure): void => {
      if (failure) failures.push(failure);
      // What a handler attaches is evidence of this failure, even if the handler then fails itself.
      failed.evidence.giveTo(error);
      const task = handlers.shift();
      if (task) return this.runTask('failure handler', task, title, stage, error, next);
      done();
      for (const each of failures) fail(this.runner, each.hook, each.error);
    };
    next();
  }

  /** Runs the `beforeScenario` functions of a test. A failure is kept for the test. */
  beforeScenario(attempt: Attempt, scope: Scope, done: (isSkipped: boolean) => void): void {
    const waiting = [...scenarioHooksOf(attempt.test)];
    const next = (): void => {
      const entry = attempt.setUpError ? undefined : waiting.shift();
      if (!entry) return done(false);
      const title = `"before each" hook: beforeScenario for "${attempt.test.title}"`;
      const hook = this.startHook(title, scope, attempt.test.timeout());
      const ended = (error?: Error): void => {
        attempt.setUpError = error;
        this.runner.emit('hook end', hook);
        setImmediate(hook.pending ? () => done(true) : next);
      };
      runScenarioHook(entry, new Call(attempt, 'beforeScenario', hook, scope), ended);
    };
    next();
  }

  private runTask(
    kind: TaskKind,
    task: Task,
    title: string,
    stage: Stage,
    failure: Error | undefined,
    done: (failure?: HookFailure) => void,
  ): void {
    const { scope } = task.frame;
    const hook = this.startHook(title, scope, this.timeLimitOf(task));
    const call = new Call(stage, kind, hook, scope);
    const explained = (error: Error | undefined): Error | undefined => {
      if (error) rewordTimeout(error, hook, kind);
      return error && explainTask({ kind, task, error }, stage.host.fullTrace);
    };
    const ended = (error?: Error): void => {
      if (!error) this.runner.emit('hook end', hook);
      setImmediate(done, error && { hook, error });
    };
    call.runBody(() => runTask(task, failure ? [failure] : [], call), ended, explained);
  }

  private startHook(title: string, scope: Scope, timeLimit: number): Mocha.Hook {
    const hook = extraHook(this.mocha, this.runner, title);
    if (scope.state instanceof this.mocha.Context) hook.ctx = scope.state;
    hook.timeout(timeLimit);
    hook.on('error', (error: Error) => fail(this.runner, hook, error));
    this.runner.emit('hook', hook);
    return hook;
  }

  /** What needed long to set up may need as long to undo. */
  private timeLimitOf(task: Task): number {
    const registrant = registrantOf(task);
    for (let frame: Frame | undefined = registrant; frame; frame = frame.parent) {
      if (frame.timeLimit !== undefined) return frame.timeLimit;
    }
    return ((registrant.root as Partial<Call>).runnable ?? this.runner.suite).timeout();
  }
}
