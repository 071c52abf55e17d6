// Fixtures of the whole run. The main process makes one when the first worker asks, so it outlives a worker that dies.
import { codedError } from '../../steps/errors';
import { fixtureOfRun, type FixtureDefinition } from '../../steps/fixtures/definition';
import { ask, fixtureHost } from '../../steps/fixtures/fixture';
import { FixtureUse } from '../../steps/fixtures/fixture-call';
import { NativePromise, now } from '../../steps/platform';
import { currentFrame } from '../../steps/running/context';
import { Frame, RootFrame } from '../../steps/running/frame';
import { setProject, type Project } from '../../steps/running/project';
import { Scope } from '../../steps/running/scope';
import type { Attachment, Subject } from '../../steps/running/subject';
import { handleFailure } from '../../steps/running/tasks';
import { settledWithin } from '../../steps/running/waiting';
import { within } from '../../steps/running/within';
import { addSecrets, knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { locate } from '../../steps/site';
import { explainTask } from '../../steps/failures/failure';
import type { StepUse } from '../../steps/use';
import { fromErrorData, toErrorData } from '../run/error-data';
import { Evidence } from '../run/evidence';
import { runCleanups } from '../run/extra-hooks';
import { reportable } from '../run/failure';
import type { Routine } from '../run/routine';
import type { Runner } from '../run/runner-interface';
import type { Outbox } from './outbox';
import type { Answer, Question, Topic } from './protocol';

/** In milliseconds, for all the failure handlers of a project's fixtures together. */
const HANDLER_TIME = 10_000;

/** In the main process. */
export class RunFixtures {
  /** Each project has its own values. */
  private readonly scopes = new Map<Project, Scope>();
  private readonly asking = new Set<RootFrame>();

  constructor(private readonly runner: Runner) {}

  /** It never rejects. */
  async answer(question: Question, project: Project): Promise<Answer> {
    const root = new QuestionFrame(this.scopeOf(project), question.subject, this.runner);
    this.asking.add(root);
    const answer: Answer = { type: 'answer', id: question.id, attachments: [], secrets: [] };
    try {
      if (question.about === 'value') {
        answer.value = await within(root, () => ask(definitionOf(question.key), root));
      } else answer.addedToStack = await tellOfFailure(root, fromErrorData(question.error));
    } catch (error) {
      answer.error = toErrorData(reportable(error));
    }
    this.asking.delete(root);
    learnSecrets();
    answer.secrets = [...knownSecrets()];
    answer.made = root.made;
    answer.hasFailureHandlers = Boolean(root.scope.failureHandlers?.length);
    answer.attachments = root.attachments.map(({ name, type, body }) => ({
      name,
      type,
      base64: body.toString('base64'),
    }));
    return answer;
  }

  interrupt(error: Error): void {
    for (const root of this.asking) root.abort(error);
  }

  *cleanUp(): Routine {
    const { runner } = this;
    const subject = (): Subject => ({ title: '', tags: [], file: undefined, attempt: 1 });
    const owner = { runner, test: undefined, subject, evidence: () => new Evidence('') };
    for (const scope of [...this.scopes.values()].reverse()) yield* runCleanups(runner, scope, owner);
  }

  private scopeOf(project: Project): Scope {
    const scope = this.scopes.get(project) ?? new Scope({});
    this.scopes.set(project, scope);
    setProject(project, scope);
    return scope;
  }
}

function definitionOf(key: string): FixtureDefinition {
  const definition = fixtureOfRun(key);
  if (definition) return definition;
  const message =
    `The main process makes the fixtures of the whole run, and does not know the one at ${key.replace(/ \d+$/, '')}. ` +
    'Call fixture() while its file loads, and import that file at the top of a step file or spec.';
  throw codedError('INVALID_FIXTURE', message);
}

/** Runs the `onFailure` handlers that fixtures have registered. Returns what they have added to the error's stack. */
async function tellOfFailure(root: RootFrame, error: Error): Promise<string> {
  const before = error.stack ?? '';
  const outcome = await settledWithin(handleFailure(root.scope, error, undefined, root), HANDLER_TIME);
  if (!outcome) {
    throw new Error(
      `Timeout of ${HANDLER_TIME}ms exceeded by a failure handler of a fixture of the whole run.`,
    );
  }
  const [failure] =
    outcome.status === 'fulfilled' ? (outcome.value as Awaited<ReturnType<typeof handleFailure>>) : [];
  if (failure) throw explainTask(failure);
  return error.stack?.startsWith(before) ? error.stack.slice(before.length) : '';
}

/** Stands for the hook or test that is waiting in a worker. */
class QuestionFrame extends RootFrame {
  readonly attachments: Attachment[] = [];
  /** The fixtures that have been made for it, each before those that it has asked for. */
  readonly made: NonNullable<StepUse['inner']> = [];

  constructor(
    scope: Scope,
    private readonly asker: Subject,
    private readonly runner: Runner,
  ) {
    super(scope);
    const ends = new Map<Frame, () => void>();
    this.observer = {
      stepStarted: (frame) => {
        if (!frame.use?.isFixture) return;
        const [entry, start] = [{ name: frame.use.text, place: locate(frame.use.site), duration: 0 }, now()];
        this.made.push(entry);
        ends.set(frame, () => (entry.duration = Math.round(now() - start)));
      },
      stepEnded: (frame) => ends.get(frame)?.(),
    };
  }

  override subject(): Subject {
    return this.asker;
  }

  override attach(attachment: Attachment): void {
    this.attachments.push(attachment);
  }

  override reportLate(error: Error): void {
    this.runner.reportBeside('late failure of a fixture', error);
  }
}

/** In a worker: has the main process asked for each fixture of the whole run. */
export class RunFixtureClient {
  private readonly values = new Map<FixtureDefinition, unknown>();
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private questionCount = 0;
  private forwardsFailures = false;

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
      use.isShownElsewhere = !answer.made?.length;
      use.inner = answer.made?.slice(1);
      if (answer.hasFailureHandlers) this.forwardFailures(frame);
      if (answer.error) asker.root.noteFailedFixture?.();
      if (answer.error) throw fromErrorData(answer.error);
      if (!this.values.has(definition)) this.values.set(definition, answer.value);
    });
    return this.values.get(definition);
  }

  /** From now on, the handlers in the main process hear of each failure here. */
  private forwardFailures(frame: Frame): void {
    if (this.forwardsFailures) return;
    this.forwardsFailures = true;
    const run = frame.scope.run.outerRun ?? frame.scope.run;
    const fn = async (error?: Error): Promise<void> => {
      if (!error) return;
      const answer = await this.put({ about: 'failure', error: toErrorData(error) }, currentFrame() as Frame);
      if (answer.addedToStack) Reflect.set(error, 'stack', `${error.stack}${answer.addedToStack}`);
      if (answer.error) throw fromErrorData(answer.error);
    };
    // The main process keeps the time.
    const registrant = Object.assign(new Frame(run, frame), { timeLimit: 0 });
    (run.failureHandlers ??= []).push({ fn, frame: registrant, site: (frame.use as StepUse).site });
  }

  private async put(topic: Topic, frame: Frame): Promise<Answer> {
    const id = ++this.questionCount;
    this.outbox.send({ type: 'question', id, subject: frame.root.subject(), ...topic });
    const stopWaiting = this.outbox.waitForMain();
    const answer = await new NativePromise<Answer>((resolve) => this.waiting.set(id, resolve));
    stopWaiting();
    addSecrets(answer.secrets);
    for (const { name, type, base64 } of answer.attachments) {
      frame.root.attach({ name, type, body: Buffer.from(base64, 'base64') }, frame);
    }
    return answer;
  }
}
