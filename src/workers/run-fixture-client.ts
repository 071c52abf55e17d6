// In a worker: it asks the main process for each fixture of the whole run, and tells the failure handlers there of each failure.
import { codedError } from '../../steps/errors';
import type { FixtureDefinition } from '../../steps/fixtures/definition';
import { fixtureHost } from '../../steps/fixtures/ask';
import { FixtureUse } from '../../steps/fixtures/fixture-call';
import { NativePromise } from '../../steps/platform';
import { currentFrame } from '../../steps/running/context';
import { Frame, RootFrame } from '../../steps/running/frame';
import { Scope } from '../../steps/running/scope';
import { within } from '../../steps/running/within';
import { addSecrets } from '../../steps/secrets/environment';
import type { Location } from '../../steps/site';
import { fromErrorData, toErrorData } from '../run/error-data';
import type { Outbox } from './outbox';
import { setVariables, type Variables } from './project-variables';
import type { Answer, Topic } from './protocol';

export class RunFixtureClient {
  private readonly values = new Map<FixtureDefinition, unknown>();
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private questionCount = 0;
  /** Those that have been taken over from the main process. */
  private variables: Variables = {};

  constructor(private readonly outbox: Outbox) {
    fixtureHost.askMain = (definition, asker) => this.valueOf(definition, asker);
  }

  receive(answer: Answer): void {
    this.waiting.get(answer.id)?.(answer);
    this.waiting.delete(answer.id);
  }

  /** A failure is not kept here. Another worker's retry may have made the fixture since. */
  private async valueOf(definition: FixtureDefinition, asker: Frame): Promise<unknown> {
    if (this.values.has(definition)) return this.values.get(definition);
    const use = new FixtureUse(definition);
    await within(new Frame(asker.scope, asker, use), async (frame) => {
      const answer = await this.put({ about: 'value', key: definition.key }, frame);
      if (!answer) throw codedError('INTERRUPTED', 'The main process has ended.');
      use.isShownElsewhere = !answer.made?.length;
      use.inner = answer.made?.slice(1);
      if (answer.failureHandlerAt) this.forwardFailures(answer.failureHandlerAt);
      if (answer.error) asker.root.noteFailedFixture?.();
      if (answer.error) throw fromErrorData(answer.error);
      if (!this.values.has(definition)) this.values.set(definition, answer.value);
    });
    return this.values.get(definition);
  }

  /** From now on, the handlers in the main process hear of each failure here. */
  forwardFailures(site: Location): void {
    if (fixtureHost.scopeOfSetup) return;
    const fn = async (error?: Error): Promise<void> => {
      if (!error) return;
      const answer = await this.put({ about: 'failure', error: toErrorData(error) }, currentFrame() as Frame);
      if (answer?.addedToStack) Reflect.set(error, 'stack', `${error.stack}${answer.addedToStack}`);
      if (answer?.error) throw fromErrorData(answer.error);
    };
    const scope = new Scope({});
    // The main process keeps the time.
    scope.failureHandlers = [{ fn, frame: Object.assign(new RootFrame(scope), { timeLimit: 0 }), site }];
    fixtureHost.scopeOfSetup = scope;
  }

  /** Resolves to nothing if the main process has died. */
  private async put(topic: Topic, frame: Frame): Promise<Answer | undefined> {
    const id = ++this.questionCount;
    this.outbox.send({ type: 'question', id, subject: frame.root.subject(), ...topic });
    const stopWaiting = this.outbox.waitForMain();
    const answered = new NativePromise<Answer>((resolve) => this.waiting.set(id, resolve));
    const answer = await NativePromise.race([answered, this.outbox.closed]);
    stopWaiting();
    if (!answer) return undefined;
    addSecrets(answer.secrets);
    this.takeOver(answer.variables);
    for (const { base64, ...rest } of answer.attachments) {
      frame.root.attach({ ...rest, body: Buffer.from(base64, 'base64') }, frame);
    }
    return answer;
  }

  /** Each change is made once, as in a serial run. So what a test has set since then stays. */
  private takeOver(variables: Variables): void {
    const changed = Object.entries(variables).filter(([name, value]) => value !== this.variables[name]);
    setVariables(Object.fromEntries(changed));
    this.variables = { ...this.variables, ...variables };
  }
}
