import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { codedError } from '../../../steps/errors';
import { findMatches } from '../../../steps/matching/lookup';
import { refuseMistakes } from '../../../steps/matching/use-mistakes';
import { scenarioHooksFor } from '../../../steps/registry/scenario-hooks';
import type { ScenarioHook } from '../../../steps/registry/store';
import { currentFrame } from '../../../steps/running/context';
import type { Frame } from '../../../steps/running/frame';
import { receivedSignal } from '../../../steps/running/signals';
import { lineOf, type Match, type StepUse } from '../../../steps/use';
import type { Scenario } from '../../gherkin/feature';
import { currentRetryOf, release, switchOffTimer } from '../../mocha/runnable';
import type { Attempt } from '../../run/attempt';
import { lendBody, type Call, type Purpose } from '../../run/call';
import { asError, reportable } from '../../run/failure';
import { wait, type Routine } from '../../run/routine';
import { Status } from '../api/status';
import type { ITestCaseHookParameter } from '../api/types';
import { runtime } from '../runtime';
import { hooksFor, timeLimitOf, type Hook, type HookName } from '../support';
import { AttemptMessages } from './attempt-messages';
import { conclude } from './conclusion';
import { withControls } from './controls';
import { performHook, titleOf } from './hook-calls';
import { failedOutcome, outcomeOf, ScenarioPart, worstOf, type Outcome } from './outcome';
import { PartCall, type CallContext } from './part-call';
import type { StepCode } from './step-code';
import { makeWorld } from './worlds';

/** A scenario under cucumber-js's rules: one test, in which each step and each hook is a call with its own timeout. */
export function* runScenario(
  attempt: Attempt,
  scenario: Scenario,
  newHook: (suite: Mocha.Suite, fn: () => unknown) => Mocha.Hook,
): Routine<Error | undefined> {
  const { test, scope, runner } = attempt;
  scope.isFresh = true;
  const takeBack = lendBody(test, async () => {
    const messages = new AttemptMessages(scenario, currentRetryOf(test));
    const context: CallContext = {
      owner: attempt,
      scope,
      newHook: (fn) => newHook(runner.suite, fn),
      attached: (attachment) => messages.attached(attachment),
    };
    let error: Error | undefined;
    try {
      error = conclude(attempt, await new ScenarioRun(scenario, test, context, messages).run());
    } catch (thrown) {
      error = reportable(thrown);
      test.retries(0);
      messages.broke(error);
    }
    if (error) throw error;
  });
  switchOffTimer(test);
  const thrown = yield* wait<unknown>((done) => runner.launch(test, done));
  takeBack();
  release(test);
  return thrown ? asError(thrown) : undefined;
}

function errorField(error: unknown): { error?: unknown } {
  return runtime().givesHooksError ? { error } : {};
}

/** One attempt at a scenario. */
class ScenarioRun {
  private readonly parts: ScenarioPart[] = [];
  private readonly stepHooks: Record<'before' | 'after', Hook[]>;
  private call: PartCall | undefined = undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly test: Mocha.Test,
    private readonly context: CallContext,
    private readonly messages: AttemptMessages,
  ) {
    this.stepHooks = { before: this.hooks('BeforeStep'), after: this.hooks('AfterStep') };
  }

  async run(): Promise<ScenarioPart[]> {
    const { steps, pickle } = this.scenario;
    this.context.scope.state = makeWorld(() => this.runningFrame());
    this.messages.start();
    for (const hook of scenarioHooksFor(this.tagsOf)) await this.runOwnHook(hook);
    for (const hook of this.hooks('Before')) await this.runEarlyHook(hook, 'before');
    let last: Outcome | undefined;
    for (const [at, use] of steps.entries()) {
      last = await this.runStep(use, pickle.steps[at] as Messages.PickleStep);
    }
    for (const hook of this.hooks('After')) {
      // cucumber-js tells the two kinds apart by whether a step has come yet.
      if (steps.length === 0) await this.runEarlyHook(hook, 'after');
      else await this.runAfterHook(hook, last?.thrown);
    }
    this.messages.finish(this.willBeRetried());
    return this.parts;
  }

  private readonly tagsOf = (): readonly string[] => this.context.owner.subject().tags;

  private about(): ITestCaseHookParameter {
    const { pickle, document } = this.scenario;
    return { gherkinDocument: document, pickle, testCaseStartedId: this.messages.id };
  }

  private hooks(kind: HookName): Hook[] {
    return hooksFor(kind, this.scenario.tags);
  }

  private worst(): Outcome {
    let worst: Outcome | undefined;
    for (const { outcomes } of this.parts) worst = worstOf(outcomes, worst);
    return worst ?? outcomeOf(Status.PASSED);
  }

  private willBeRetried(): boolean {
    return this.worst().result.status === Status.FAILED && currentRetryOf(this.test) < this.test.retries();
  }

  private runningFrame(): Frame | undefined {
    const frame = currentFrame();
    const isOwn = frame?.root.running && (frame.root as Partial<Call>).partOf?.test === this.test;
    if (isOwn) return frame;
    return this.call?.running ? this.call.frame : undefined;
  }

  private begin(part: ScenarioPart): ScenarioPart {
    this.parts.push(part);
    this.messages.next(part);
    return part;
  }

  private newCall(purpose: Purpose, part: ScenarioPart): PartCall {
    this.call = new PartCall(this.context, purpose, part);
    return this.call;
  }

  /** Passes a part over if one before it has not passed, or if the run has been interrupted. */
  private passesOver(part: ScenarioPart): boolean {
    const hasPassed = this.worst().result.status === Status.PASSED;
    const signal = receivedSignal();
    if (hasPassed && !signal) return false;
    const error = hasPassed && codedError('INTERRUPTED', `The run was interrupted by ${signal}.`);
    this.newCall('test', part).passOver(error ? failedOutcome(error, error) : outcomeOf(Status.SKIPPED));
    return true;
  }

  private async runOwnHook({ fn, site }: ScenarioHook): Promise<void> {
    const part = new ScenarioPart('before', 'beforeScenario', site);
    this.parts.push(part);
    this.messages.addUnannounced(part);
    if (this.passesOver(part)) return;
    const call = this.newCall('beforeScenario', part);
    const body = ({ scope }: Frame): unknown => fn.call(scope.state);
    await withControls(call, this.test, () =>
      call.performHook(part.title, site, timeLimitOf(undefined), body),
    );
  }

  private async runEarlyHook(hook: Hook, kind: 'before' | 'after'): Promise<void> {
    const part = this.begin(new ScenarioPart(kind, titleOf(hook), hook.site));
    if (!this.passesOver(part)) await performHook(this.newCall('beforeEach', part), hook, this.about());
  }

  private async runAfterHook(hook: Hook, error: unknown): Promise<void> {
    const call = this.newCall('afterEach', this.begin(new ScenarioPart('after', titleOf(hook), hook.site)));
    const ending = { result: this.worst().result, ...errorField(error), willBeRetried: this.willBeRetried() };
    await performHook(call, hook, Object.assign(this.about(), ending));
  }

  /** Returns the outcome of the step's own code, if that ran. */
  private runStep(use: StepUse, pickleStep: Messages.PickleStep): Promise<Outcome | undefined> | undefined {
    const part = this.begin(new ScenarioPart('step', lineOf(use), use.site, use));
    part.pickleStep = pickleStep;
    const isCovered = runtime().skipCoversLaterSteps && this.worst().result.status === Status.SKIPPED;
    if (isCovered && this.passesOver(part)) return undefined;
    const match = this.lookUp(part, use);
    if (!match || this.passesOver(part)) return undefined;
    if (this.stepHooks.before.length + this.stepHooks.after.length === 0) {
      return this.performStep(part, use, match);
    }
    return this.performWithHooks(part, pickleStep, () => this.performStep(part, use, match));
  }

  private async performWithHooks(
    part: ScenarioPart,
    pickleStep: Messages.PickleStep,
    perform: () => Promise<Outcome>,
  ): Promise<Outcome | undefined> {
    const about = (outcome?: Outcome): object => ({
      ...this.about(),
      pickleStep,
      testStepId: this.messages.stepId ?? `${pickleStep.id}-step`,
      result: outcome?.result,
      ...errorField(outcome?.thrown),
    });
    for (const hook of this.stepHooks.before) {
      await performHook(this.newCall('beforeEach', part), hook, about());
    }
    const own = part.status === 'failed' ? undefined : await perform();
    for (const hook of this.stepHooks.after) {
      await performHook(this.newCall('afterEach', part), hook, about(own));
    }
    return own;
  }

  /** A step that is undefined or ambiguous is so wherever it stands, after a failure too. */
  private lookUp(part: ScenarioPart, use: StepUse): Match | undefined {
    let outcome: Outcome;
    try {
      const matches = findMatches(use.text, this.tagsOf);
      part.definitions = matches.map(({ definition }) => definition);
      if (matches.length === 1 && matches[0]) {
        refuseMistakes(use, matches[0]);
        return matches[0];
      }
      outcome = outcomeOf(matches.length === 0 ? Status.UNDEFINED : Status.AMBIGUOUS);
    } catch (thrown) {
      outcome = failedOutcome(reportable(thrown), reportable(thrown));
    }
    this.newCall('test', part).passOver(outcome);
    return undefined;
  }

  private performStep(part: ScenarioPart, use: StepUse, match: Match): Promise<Outcome> {
    const call = this.newCall('test', part);
    const code = (match.definition.foreign as StepCode | undefined)?.code;
    const perform = (): Promise<Outcome> => call.performStep(use, match, timeLimitOf(code));
    return code ? perform() : withControls(call, this.test, perform);
  }
}
