import { ambientFrame, holdStorage, releaseStorage, setAmbientFrame } from '../../steps/running/frame';
import { Scope } from '../../steps/running/scope';
import { releaseState } from '../../steps/running/world';
import { lineOf, type StepUse } from '../../steps/use';
import type { MochaModule } from '../mocha/host';
import { passOver, runPlainly, setNote, type Callback, type Runnable } from '../mocha/runnable';
import {
  batchPendingTests,
  failSetUp,
  hasTestsToRun,
  interceptHooks,
  interceptRuns,
  sendCauses,
  unblockSuites,
  wantsFullTrace,
  type HookKind,
} from '../mocha/runner';
import { Attempt } from './attempt';
import { stepOf, suiteMark } from './marks';
import { Plan, stepLine } from './plan';
import { Turn } from './turn';
import { runCleanups } from './clean-up';

/** A suite that has begun and not ended. */
interface OpenSuite {
  scope: Scope;
  /** Made when its first step is reached; null if no test needs the steps. */
  plan: Plan | null | undefined;
}

/** Follows one runner through its run: gives each hook and test its world, runs steps, and ends scopes. */
export class Session {
  private readonly suites = new Map<Mocha.Suite | undefined, OpenSuite>();
  private attempt: Attempt | undefined = undefined;
  /** The kind of the hooks that are running. */
  private kind: HookKind = 'beforeAll';

  constructor(
    private readonly host: MochaModule,
    private readonly runner: Mocha.Runner,
  ) {}

  attach(): void {
    const { runner, suites } = this;
    const outer = ambientFrame();
    interceptRuns(runner, (runnable, done) => this.run(runnable, done));
    interceptHooks(runner, (kind, done, proceed) => this.aroundHooks(kind, done, proceed));
    batchPendingTests(runner);
    sendCauses(runner);
    unblockSuites(runner.suite);
    runner.on('suite', (suite) => {
      suites.set(suite, { scope: new Scope(suite.ctx, suites.get(suite.parent)?.scope), plan: undefined });
    });
    runner.on('suite end', (suite) => {
      this.attempt?.release();
      this.attempt = undefined;
      if (!suite.root) releaseState(suites.get(suite)!.scope);
      suites.delete(suite);
    });
    runner.on('test', (test) => {
      // Mocha also announces the tests that --fail-hook-affected-tests fails without running them.
      if (test.state) return;
      this.attempt?.release();
      this.attempt = new Attempt(test, suites.get(test.parent)!.scope, wantsFullTrace(runner));
    });
    runner.prependOnceListener('end', () => setAmbientFrame(outer));
  }

  private run(runnable: Runnable, done: Callback): void {
    if (runnable.type === 'test') return this.attempt!.runTest(done);
    const hook = runnable;
    if (hook.isPending()) return runPlainly(hook, done);
    if (this.kind === 'beforeEach' || this.kind === 'afterEach') {
      const attempt = this.attempt!;
      if (this.kind === 'beforeEach' && attempt.setUpError) return passOver(hook, done);
      if (suiteMark(hook.parent!).isolatedIn) return this.runIsolatedHook(hook, attempt, done);
    }

    const suite = this.suites.get(hook.parent)!;
    const use = stepOf(hook);
    if (use) return this.runStepHook(hook, use, suite, done);
    // The hooks between the first step and an undefined one would miss the steps that did not run.
    if (this.kind === 'beforeAll' && suite.plan?.unresolved) return passOver(hook, done);
    this.turn(suite.scope, hook).run(done);
  }

  private runStepHook(hook: Mocha.Hook, use: StepUse, suite: OpenSuite, done: Callback): void {
    if (suite.plan === undefined) {
      suite.plan = hasTestsToRun(this.runner, hook.parent!) ? new Plan(suiteMark(hook.parent!).steps) : null;
    }
    const { plan } = suite;
    if (!plan || (plan.unresolved && plan.unresolved.use !== use)) {
      setNote(hook, undefined);
      return passOver(hook, done);
    }
    if (plan.unresolved) {
      setNote(hook, { steps: [{ text: lineOf(use), outcome: 'failed' }] });
      return failSetUp(this.runner, hook, plan.unresolved.error, done);
    }

    const turn = this.turn(suite.scope, hook);
    turn.body = () => turn.runStep(use, plan.next());
    // Mocha runs the next hook from within this call if it can, so a row of steps turns the storage on once.
    holdStorage();
    try {
      turn.run((error) => {
        setNote(hook, { steps: [stepLine(use, hook, error !== undefined)] });
        if (error && !hook.pending) failSetUp(this.runner, hook, error, done);
        else done();
      });
    } finally {
      releaseStorage();
    }
  }

  private runIsolatedHook(hook: Mocha.Hook, attempt: Attempt, done: Callback): void {
    const { ctx } = hook;
    hook.ctx = attempt.test.ctx;
    const restore: Callback = (error) => {
      hook.ctx = ctx;
      done(error);
    };
    const turn = this.turn(attempt.fresh!, hook);
    const use = stepOf(hook);
    if (use) attempt.runStep(turn, use, restore);
    else turn.run(restore);
  }

  /** Clean-ups mirror set-up: a test's run before its `afterEach` hooks, and a suite's after its own hooks. */
  private aroundHooks(
    kind: HookKind,
    done: Callback,
    proceed: (kind: HookKind, done: Callback) => void,
  ): void {
    const { attempt } = this;
    const { suite } = this.runner;
    this.kind = kind;
    if (kind === 'afterEach' && attempt?.own?.closed === false) {
      return this.close(attempt.own, attempt.test, () => this.aroundHooks(kind, done, proceed));
    }
    if (kind === 'afterEach' && attempt?.isolatedIn === suite) {
      return proceed(kind, (error) => this.close(attempt.fresh!, attempt.test, () => done(error)));
    }
    if (kind !== 'afterAll') return proceed(kind, done);
    proceed(kind, (error) => this.close(this.suites.get(suite)!.scope, undefined, () => done(error)));
  }

  private close(scope: Scope, test: Mocha.Test | undefined, done: () => void): void {
    if (scope.cleanups?.length) {
      return runCleanups(this.host, this.runner, scope, test, done);
    }
    scope.closed = true;
    done();
  }

  private turn(scope: Scope, runnable: Runnable): Turn {
    return new Turn(scope, runnable, wantsFullTrace(this.runner));
  }
}
