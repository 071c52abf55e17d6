// Cleanups, failure handlers and `beforeScenario` functions. Each runs as a hook of its own, with its own timeout.
import { isTimeout } from '../../steps/errors';
import { addNote, explainTask } from '../../steps/failures/failure';
import { fixtureHost } from '../../steps/fixtures/ask';
import { registry, type ScenarioHook } from '../../steps/registry/store';
import { Frame } from '../../steps/running/frame';
import { failureHandlersOf, nextCleanup, type Scope, type Task } from '../../steps/running/scope';
import { releaseSignals } from '../../steps/running/signals';
import { registrantOf, runTask, type TaskKind } from '../../steps/running/tasks';
import { within } from '../../steps/running/within';
import { showSite } from '../../steps/site';
import type { MochaModule } from '../mocha/host';
import { hookAdder } from '../mocha/light-hook';
import { extraHook } from '../mocha/runner';
import { hooksOf } from '../mocha/suite';
import type { Attempt } from './attempt';
import { Call, withSteps, type CallOwner } from './call';
import { reportable } from './failure';
import { markHook, suiteMark } from './marks';
import { turn, type Routine } from './routine';
import type { Runner } from './runner-interface';
import { needsTag, newHooksOf, scenarioHooksOf } from './tags';

export interface HookFailure {
  hook: Mocha.Hook;
  error: Error;
}

/** Runs the cleanups of a scope, the last registered first. Each error is a failure of its own. */
export function* runCleanups(runner: Runner, scope: Scope, owner: CallOwner): Routine {
  for (let task = nextCleanup(scope); task; task = nextCleanup(scope)) {
    const title = owner.test
      ? `"after each" hook: clean-up for "${owner.test.title}"`
      : '"after all" hook: clean-up';
    const failure = yield* runAsHook(runner, 'cleanup', task, title, owner);
    if (failure) runner.fail(failure.hook, failure.error);
    releaseSignals(task);
  }
}

/** Runs the `onFailure` handlers for a call that has failed. Returns their own failures. */
export function* runFailureHandlers(
  runner: Runner,
  failed: Call,
  error: Error,
  scope: Scope,
): Routine<HookFailure[]> {
  const { test } = failed;
  const title = `"on failure" hook for "${(test ?? failed.runnable).title}"`;
  const owner: CallOwner = { runner, test, subject: () => failed.subject(), evidence: () => failed.evidence };
  const failures: HookFailure[] = [];
  for (const task of [...failureHandlersOf(scope), ...handlersOutsideRun()]) {
    // What a handler attaches is evidence of this failure, even if the handler then fails itself.
    failed.evidence.giveTo(error);
    const failure = yield* runAsHook(runner, 'failure handler', task, title, owner, error);
    if (failure) failures.push(failure);
  }
  return failures;
}

/** The global setup is outside the scopes of a run. Under Mocha's `--parallel`, so are the fixtures of a worker. */
function handlersOutsideRun(): Task[] {
  const { scopeOfWorker, scopeOfSetup } = fixtureHost;
  return [scopeOfWorker, scopeOfSetup].flatMap((scope) => (scope ? failureHandlersOf(scope) : []));
}

function* runAsHook(
  runner: Runner,
  kind: TaskKind,
  task: Task,
  title: string,
  owner: CallOwner,
  failure?: Error,
): Routine<HookFailure | undefined> {
  const { scope } = task.frame;
  const hook = beginHook(runner, title, scope, timeLimitOf(task, runner.suite));
  const call = new Call(owner, kind, hook, scope);
  const error = yield* call.run(
    () => runTask(task, failure ? [failure] : [], call),
    (thrown) => {
      if (thrown) rewordTimeout(thrown, hook, kind);
      return thrown && explainTask({ kind, task, error: thrown }, runner.fullTrace);
    },
  );
  if (!error) runner.emit('hook end', hook);
  yield* turn();
  return error && { hook, error };
}

/** A cleanup gets the timeout of the step that registered it. What was slow to set up may be slow to undo. */
function timeLimitOf(task: Task, suite: Mocha.Suite): number {
  const registrant = registrantOf(task);
  for (let frame: Frame | undefined = registrant; frame; frame = frame.parent) {
    if (frame.timeLimit !== undefined) return frame.timeLimit;
  }
  return ((registrant.root as Partial<Call>).runnable ?? suite).timeout();
}

/** Runs the `beforeScenario` functions of a test. A failure becomes the test's. Returns whether one has skipped. */
export function* runScenarioHooks(attempt: Attempt, scope: Scope): Routine<boolean> {
  const { runner, test } = attempt;
  for (const entry of scenarioHooksOf(test)) {
    if (attempt.setUpError) break;
    const title = `"before each" hook: beforeScenario for "${test.title}"`;
    const hook = beginHook(runner, title, scope, test.timeout());
    attempt.setUpError = yield* runScenarioHook(new Call(attempt, 'beforeScenario', hook, scope), entry);
    runner.emit('hook end', hook);
    yield* turn();
    if (hook.pending) return true;
  }
  return false;
}

export function runScenarioHook(call: Call, { fn, site }: ScenarioHook): Routine<Error | undefined> {
  const { scope } = call;
  return call.run(
    () => within(new Frame(scope, call), () => fn.call(scope.state)),
    (error) => {
      const failure = error && reportable(error);
      if (!failure) return undefined;
      rewordTimeout(failure, call.runnable, 'beforeScenario() function');
      addNote(failure, `In the beforeScenario() at ${showSite(site)}`);
      return failure;
    },
  );
}

/** Gives each plain suite a `before` hook for each `beforeScenario` function that it is the outermost to match. */
export function addScenarioHooks(host: MochaModule, root: Mocha.Suite): void {
  if (!registry.scenarioHooks?.some(needsTag)) return;
  const addHook = hookAdder(host);
  const visit = (suite: Mocha.Suite): void => {
    if (!usesSharedWorld(suite)) return;
    // The root may be running for a second time, and then the suite has them already.
    const entries = suiteMark(suite).scenarioHooks ? [] : newHooksOf(suite);
    suiteMark(suite).scenarioHooks ??= entries;
    const hooks = hooksOf(suite, 'beforeAll');
    const ownCount = hooks.length;
    for (const entry of entries) {
      const title = `beforeScenario ${entry.scope?.tags}`;
      markHook(
        withSteps((fn) => addHook(suite, 'beforeAll', title, fn)),
        { scenarioHook: entry },
      );
    }
    hooks.unshift(...hooks.splice(ownCount));
    suite.suites.forEach(visit);
  };
  root.suites.forEach(visit);
}

/** A suite that only holds isolated suites leaves the functions to their tests. */
function usesSharedWorld(suite: Mocha.Suite): boolean {
  const { isolatedIn, feature } = suiteMark(suite);
  if (isolatedIn ?? feature) return false;
  return suite.tests.length + hooksOf(suite, 'beforeAll').length > 0 || suite.suites.some(usesSharedWorld);
}

function beginHook(runner: Runner, title: string, scope: Scope, timeLimit: number): Mocha.Hook {
  const hook = withSteps((fn) => Object.assign(extraHook(runner.mocha, runner.suite, title), { fn }));
  if (scope.state instanceof runner.mocha.Context) hook.ctx = scope.state;
  hook.timeout(timeLimit);
  hook.on('error', (error: Error) => runner.fail(hook, error));
  runner.emit('hook', hook);
  return hook;
}

/** Mocha's own message speaks of `done()`, which these functions do not get. A step's timeout is left as it is. */
function rewordTimeout(error: Error, hook: Mocha.Runnable, what: string): void {
  if (!isTimeout(error) || !error.message.includes('"done()"')) return;
  const message = `Timeout of ${hook.timeout()}ms exceeded. The ${what} did not end in time.`;
  Reflect.set(error, 'message', message);
  Reflect.set(error, 'stack', `Error: ${message}`);
}
