// The Messages of a run, as it goes, in the order and the form in which the project's cucumber-js would send them.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { wallTime } from '../../../steps/platform';
import { maskAll } from '../../../steps/secrets/mask';
import type { Scenario } from '../../gherkin/feature';
import * as envelopes from '../../gherkin/messages';
import { maskAttachment } from '../../run/attachments';
import { Status } from '../api/status';
import { failedOutcome, outcomeOf } from '../running/outcome';
import type { AttemptListener, EncodedAttachment, RunListener } from '../runtime';
import { support, type Hook } from '../support';
import type { Installation, Suggest } from './installation';
import { assemble, envelopeOfCase, sourcesOf, type TestCase, type TestStep } from './test-cases';

export interface Channel {
  cucumber: Installation;
  testRunStartedId: string;
  workerId: string | undefined;
  suggest: Suggest | undefined;
  newId(): string;
  /** Undefined if there is neither a formatter nor a plug-in. */
  send: ((envelope: Messages.Envelope) => void) | undefined;
}

export function timestamp(): Messages.Timestamp {
  return envelopes.timeOf(wallTime());
}

export class RunMessages implements RunListener {
  hasRunHookFailed = false;
  private readonly cases = new Map<Scenario, TestCase>();
  private readonly numbers: Map<Scenario, number>;
  private haveScenariosBegun = false;
  private planned: Scenario[] = [];
  /** For each test case that has been announced and has not ended for good, the number of its next attempt. */
  private readonly nextAttempts = new Map<string, number>();
  /** The test case of each attempt that is under way. */
  private readonly running = new Map<string, string>();

  /** @param scenarios all that may run, in the same order in each process */
  constructor(
    private readonly channel: Channel,
    scenarios: { scenario: Scenario }[],
  ) {
    this.numbers = new Map(scenarios.map(({ scenario }, at) => [scenario, at]));
  }

  /** Takes the scenarios that will run. Only the hooks of the main process can have run by now. A worker never calls this. */
  plan(scenarios: Scenario[]): void {
    this.planned = this.channel.send ? [...scenarios] : [];
    if (!this.channel.cucumber.messageRules.announcesCasesLate || this.haveScenariosBegun) this.announce();
  }

  runHookStarted({ id: hookId = '' }: Hook): (result: Messages.TestStepResult) => void {
    const { cucumber, testRunStartedId, workerId } = this.channel;
    const isSent = cucumber.messageRules.hasRunHooksAndSuggestions;
    const id = this.channel.newId();
    if (isSent) {
      this.send(envelopes.testRunHookStarted({ testRunStartedId, workerId, id, hookId }, wallTime()));
    }
    return (result) => {
      this.hasRunHookFailed ||= result.status === Status.FAILED;
      if (isSent) this.send(envelopes.testRunHookFinished(id, result, wallTime()));
    };
  }

  scenariosBegin(): void {
    this.haveScenariosBegun = true;
    if (this.channel.cucumber.messageRules.announcesCasesLate) this.announce();
  }

  /** What is left, after --fail-fast or in a dry run, is skipped. */
  scenariosEnd(): void {
    for (const scenario of this.planned.splice(0)) this.nextAttempt(scenario)?.passOver();
  }

  attemptStarted(scenario: Scenario, attempt: number): AttemptListener | undefined {
    return this.channel.send && new AttemptSender(this, this.channel, this.caseOf(scenario), attempt);
  }

  /** For an attempt whose worker has died, and has taken its messages with it. */
  attemptLost(scenario: Scenario, error: Error, willBeRetried: boolean): void {
    if (this.channel.send) this.nextAttempt(scenario)?.broke(error, willBeRetried);
  }

  dryRun(): void {
    const skip = (hook: Hook): void => this.runHookStarted(hook)(outcomeOf(Status.SKIPPED).result);
    support().BeforeAll.forEach(skip);
    this.scenariosBegin();
    this.scenariosEnd();
    support().AfterAll.forEach(skip);
  }

  /**
   * Sends an envelope to the formatters, and notes which attempts are running. The envelopes of workers come through
   * here too.
   */
  send(envelope: Messages.Envelope): void {
    const { testCaseStarted: started, testCaseFinished: finished } = envelope;
    if (started) {
      this.running.set(started.id, started.testCaseId);
      this.nextAttempts.set(started.testCaseId, started.attempt + 1);
    } else if (finished) {
      if (!finished.willBeRetried) {
        this.nextAttempts.delete(this.running.get(finished.testCaseStartedId) ?? '');
      }
      this.running.delete(finished.testCaseStartedId);
    }
    this.channel.send?.(mayHoldSecrets(envelope) ? maskAll(envelope) : envelope);
  }

  private announce(): void {
    for (const scenario of this.planned) {
      const testCase = this.caseOf(scenario);
      this.nextAttempts.set(testCase.id, 0);
      this.send(envelopeOfCase(testCase, this.channel.testRunStartedId));
    }
  }

  private nextAttempt(scenario: Scenario): AttemptSender | undefined {
    const testCase = this.caseOf(scenario);
    const attempt = this.nextAttempts.get(testCase.id);
    return attempt === undefined ? undefined : new AttemptSender(this, this.channel, testCase, attempt);
  }

  private caseOf(scenario: Scenario): TestCase {
    const known = this.cases.get(scenario);
    if (known) return known;
    // Formatters use ids as keys, and long ones slow them. This much of a UUID still tells the runs of shards apart.
    const testCase = assemble(
      scenario,
      `${this.channel.testRunStartedId.slice(0, 13)}-${this.numbers.get(scenario)}`,
    );
    this.cases.set(scenario, testCase);
    return testCase;
  }
}

class AttemptSender implements AttemptListener {
  readonly id: string;
  /** How many steps have finished. */
  private done = 0;
  private isInStep = false;
  private isOver = false;

  constructor(
    private readonly run: RunMessages,
    private readonly channel: Channel,
    private readonly testCase: TestCase,
    attempt: number,
  ) {
    const { workerId } = channel;
    this.id = `${testCase.id}-attempt-${attempt}`;
    run.send(
      envelopes.testCaseStarted({ attempt, testCaseId: testCase.id, id: this.id, workerId }, wallTime()),
    );
  }

  private get step(): TestStep {
    return this.testCase.steps[this.done] as TestStep;
  }

  private get stepIds(): envelopes.StepIds {
    return { testCaseStartedId: this.id, testStepId: this.step.id };
  }

  stepStarted(): string {
    this.isInStep = true;
    this.run.send(envelopes.testStepStarted(this.stepIds, wallTime()));
    return this.step.id;
  }

  attached(given: EncodedAttachment): void {
    maskAttachment(given);
    const { name, type, written } = given;
    const content = {
      name: name || undefined,
      type,
      body: bodyOf(given),
      isBase64: written?.isBase64 ?? true,
    };
    const time = this.channel.cucumber.messageRules.timesAttachments ? wallTime() : undefined;
    this.run.send(envelopes.attachment(this.stepIds, content, time));
  }

  stepFinished(testStepResult: Messages.TestStepResult): void {
    const { step, stepIds } = this;
    const { cucumber, suggest } = this.channel;
    if ('pickleStep' in step && testStepResult.status === Status.UNDEFINED && suggest) {
      this.run.send({ suggestion: suggest(step.pickleStep, this.channel.newId()) });
    }
    if (
      'pickleStep' in step &&
      testStepResult.status === Status.AMBIGUOUS &&
      cucumber.messageRules.explainsAmbiguity
    ) {
      testStepResult.message = cucumber.describeAmbiguity(sourcesOf(step.definitions));
    }
    this.isInStep = false;
    this.done++;
    this.run.send(envelopes.testStepFinished(stepIds, testStepResult, wallTime()));
  }

  finished(willBeRetried: boolean): void {
    this.isOver = true;
    this.run.send(envelopes.testCaseFinished(this.id, willBeRetried, wallTime()));
  }

  broke(error: Error, willBeRetried = false): void {
    if (this.isOver) return;
    if (this.done < this.testCase.steps.length) {
      if (!this.isInStep) this.stepStarted();
      this.stepFinished(failedOutcome(error, error).result);
    }
    this.passOver(willBeRetried);
  }

  /** Ends the attempt with none of its remaining steps run. */
  passOver(willBeRetried = false): void {
    while (this.done < this.testCase.steps.length) {
      this.stepStarted();
      this.stepFinished(outcomeOf(statusUnrun(this.step)).result);
    }
    this.finished(willBeRetried);
  }
}

/** What was given as a string stays as it was written, unless it held a secret. */
function bodyOf({ body, written }: EncodedAttachment): string {
  if (!written) return body.toString('base64');
  const encoding = written.isBase64 ? 'base64' : 'utf8';
  return Buffer.from(written.text, encoding).equals(body) ? written.text : body.toString(encoding);
}

/** Most messages hold only ids and times. An attachment has been masked already. */
function mayHoldSecrets({ testStepFinished, testRunHookFinished, suggestion }: Messages.Envelope): boolean {
  return Boolean(testStepFinished?.testStepResult.message ?? testRunHookFinished ?? suggestion);
}

function statusUnrun(step: TestStep): Status {
  if ('hook' in step || step.definitions.length === 1) return Status.SKIPPED;
  return step.definitions.length === 0 ? Status.UNDEFINED : Status.AMBIGUOUS;
}
