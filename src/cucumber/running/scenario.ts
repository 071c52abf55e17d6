import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { codedError } from '../../../steps/errors';
import { warnOfUnsafeInteger } from '../../../steps/matching/integers';
import { findMatches } from '../../../steps/matching/lookup';
import { now } from '../../../steps/platform';
import { scenarioHooksFor } from '../../../steps/registry/scenario-hooks';
import type { ScenarioHook } from '../../../steps/registry/store';
import { currentFrame } from '../../../steps/running/context';
import type { Frame } from '../../../steps/running/frame';
import { receivedSignal } from '../../../steps/running/signals';
import { lineOf, type Match, type StepUse } from '../../../steps/use';
import type { Scenario } from '../../gherkin/feature';
import { currentRetryOf } from '../../mocha/runnable';
import type { Attempt } from '../../run/attempt';
import type { Call, Done } from '../../run/call';
import type { Purpose } from '../../run/observers';
import { reportable } from '../../run/verdict';
import type { Way } from '../../run/ways/way';
import { Status } from '../api/status';
import type { ITestCaseHookParameter } from '../api/types';
import { support, timeLimitOf, type Hook, type HookName } from '../support';
import { conclude } from './conclusion';
import { withControls } from './controls';
import { performHook, titleOf } from './hook-calls';
import { failedOutcome, outcomeOf, ScenarioPart, worstOf, type Outcome } from './outcome';
import { PartCall, type Venue } from './part-call';
import type { StepCode } from './step-code';
import { makeWorld } from './worlds';

/** A scenario under cucumber-js's rules: one test, in which each step and each hook is a call of its own. */
export class CucumberScenario implements Way<Attempt> {
  constructor(
    private readonly scenario: Scenario,
    private readonly newRunnable: (runner: Mocha.Runner) => Mocha.Hook,
  ) {}

  run(_whole: Call, attempt: Attempt, done: Done): void {
    const { test, scope, host } = attempt;
    const venue = { stage: attempt, scope, newRunnable: () => this.newRunnable(host.runner) };
    const begun = now();
    const end = (error: Error | undefined): void => {
      test.duration = Math.round(now() - begun);
      done(error);
    };
    const crashed = (error: unknown): Error => {
      test.retries(0);
      return reportable(error);
    };
    const concluded = (parts: ScenarioPart[]): Error | undefined => conclude(attempt, parts);
    void new ScenarioRun(this.scenario, test, venue).run().then(concluded).catch(crashed).then(end);
  }
}

/** One attempt at a scenario. */
class ScenarioRun {
  private readonly parts: ScenarioPart[] = [];
  private readonly stepHooks: Record<'before' | 'after', Hook[]>;
  private call: PartCall | undefined = undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly test: Mocha.Test,
    private readonly venue: Venue,
  ) {
    this.stepHooks = { before: this.hooks('BeforeStep'), after: this.hooks('AfterStep') };
  }

  async run(): Promise<ScenarioPart[]> {
    const { steps, pickle } = this.scenario;
    this.venue.scope.state = makeWorld(() => this.runningFrame());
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
    return this.parts;
  }

  private readonly tagsOf = (): readonly string[] => this.venue.stage.subject().tags;

  private about(): ITestCaseHookParameter {
    const { pickle, document } = this.scenario;
    return {
      gherkinDocument: document,
      pickle,
      testCaseStartedId: `${pickle.id}-${currentRetryOf(this.test)}`,
    };
  }

  private hooks(kind: HookName): Hook[] {
    return support()[kind].filter(({ applies }) => !applies || applies(this.scenario.tags));
  }

  private worst(): Outcome {
    let worst: Outcome | undefined;
    for (const { outcomes } of this.parts) worst = worstOf(outcomes, worst);
    return worst ?? outcomeOf(Status.PASSED);
  }

  private runningFrame(): Frame | undefined {
    const frame = currentFrame();
    const isOwn = frame?.root.running && (frame.root as Partial<Call>).stage?.test === this.test;
    if (isOwn) return frame;
    return this.call?.running ? this.call.frame : undefined;
  }

  private newCall(purpose: Purpose, part: ScenarioPart): PartCall {
    if (this.parts.at(-1) !== part) this.parts.push(part);
    this.call = new PartCall(this.venue, purpose, part);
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
    if (this.passesOver(part)) return;
    const call = this.newCall('beforeScenario', part);
    const body = ({ scope }: Frame): unknown => fn.call(scope.state);
    await withControls(call, this.test, () =>
      call.performHook(part.title, site, timeLimitOf(undefined), body),
    );
  }

  private async runEarlyHook(hook: Hook, kind: 'before' | 'after'): Promise<void> {
    const part = new ScenarioPart(kind, titleOf(hook), hook.site);
    if (!this.passesOver(part)) await performHook(this.newCall('beforeEach', part), hook, this.about());
  }

  private async runAfterHook(hook: Hook, error: unknown): Promise<void> {
    const { result } = this.worst();
    const willBeRetried = result.status === Status.FAILED && currentRetryOf(this.test) < this.test.retries();
    const call = this.newCall('afterEach', new ScenarioPart('after', titleOf(hook), hook.site));
    await performHook(call, hook, Object.assign(this.about(), { result, error, willBeRetried }));
  }

  /** Returns the outcome of the step's own code, if that ran. */
  private runStep(use: StepUse, pickleStep: Messages.PickleStep): Promise<Outcome | undefined> | undefined {
    const part = new ScenarioPart('step', lineOf(use), use.site, use);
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
      testStepId: `${pickleStep.id}-step`,
      result: outcome?.result,
      error: outcome?.thrown,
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
      if (matches.length === 1) return matches[0];
      outcome = outcomeOf(matches.length === 0 ? Status.UNDEFINED : Status.AMBIGUOUS);
    } catch (thrown) {
      outcome = failedOutcome(reportable(thrown), reportable(thrown));
    }
    this.newCall('test', part).passOver(outcome);
    return undefined;
  }

  private performStep(part: ScenarioPart, use: StepUse, match: Match): Promise<Outcome> {
    warnOfUnsafeInteger(use.text, use.site, match);
    const call = this.newCall('test', part);
    const code = (match.definition.foreign as StepCode | undefined)?.code;
    const perform = (): Promise<Outcome> => call.performStep(use, match, timeLimitOf(code));
    return code ? perform() : withControls(call, this.test, perform);
  }
}
