// Fixtures of the whole run. The main process makes one when the first worker asks, so it outlives a worker that dies.
import { codedError } from '../../steps/errors';
import { fixtureOfRun, type FixtureDefinition } from '../../steps/fixtures/definition';
import { ask, fixtureHost } from '../../steps/fixtures/ask';
import { now } from '../../steps/platform';
import { RootFrame, type Frame } from '../../steps/running/frame';
import { setProject, type Project } from '../../steps/running/project';
import { Scope } from '../../steps/running/scope';
import type { Attachment, Subject } from '../../steps/running/subject';
import { handleFailure, type TaskFailure } from '../../steps/running/tasks';
import { settledWithin } from '../../steps/running/waiting';
import { within } from '../../steps/running/within';
import { knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { locate, type Location } from '../../steps/site';
import { explainTask } from '../../steps/failures/failure';
import type { StepUse } from '../../steps/use';
import { fromErrorData, toErrorData } from '../run/error-data';
import { Evidence } from '../run/evidence';
import { runCleanups } from '../run/extra-hooks';
import { reportable } from '../run/failure';
import type { Routine } from '../run/routine';
import type { Runner } from '../run/runner-interface';
import { ProjectVariables } from './project-variables';
import type { Answer, Question } from './protocol';

/** In milliseconds, for all the failure handlers of a project's fixtures together. */
const HANDLER_TIME = 10_000;

export class RunFixtures {
  /** Each project has its own values. */
  private readonly scopes = new Map<Project, Scope>();
  private readonly asking = new Set<RootFrame>();
  private readonly variables = new ProjectVariables();

  constructor(private readonly runner: Runner) {}

  /** It never rejects. */
  async answer(question: Question, project: Project): Promise<Answer> {
    const root = new QuestionFrame(this.scopeOf(project), question.subject, this.runner);
    this.asking.add(root);
    const answer: Answer = { type: 'answer', id: question.id, attachments: [], secrets: [], variables: {} };
    const fail = (error: unknown): void => {
      answer.error = toErrorData(reportable(error));
    };
    const work = async (): Promise<void> => {
      try {
        if (question.about === 'value') {
          answer.value = await within(root, () => ask(definitionOf(question.key), root));
        } else answer.addedToStack = await tellOfFailure(root, fromErrorData(question.error));
      } catch (error) {
        fail(error);
      }
      // The next project's turn takes this one's variables away.
      learnSecrets();
    };
    try {
      answer.variables = await this.variables.during(project, root.signal, work);
    } catch (error) {
      fail(error);
    }
    this.asking.delete(root);
    answer.secrets = [...knownSecrets()];
    answer.made = root.made;
    answer.failureHandlerAt = placeOfHandler(root.scope);
    answer.attachments = root.attachments.map(({ body, ...rest }) => ({
      ...rest,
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
    // The question of a worker that has died may still be waiting for its turn.
    this.interrupt(codedError('CUT_SHORT', 'The run has ended.'));
    for (const [project, scope] of [...this.scopes].reverse()) {
      this.variables.switchTo(project);
      yield* runCleanups(runner, scope, owner);
    }
  }

  private scopeOf(project: Project): Scope {
    const scope = this.scopes.get(project) ?? new Scope({});
    this.scopes.set(project, scope);
    setProject(project, scope);
    return scope;
  }
}

/** Where the first failure handler of a scope was registered, if it has any. */
export function placeOfHandler(scope: Scope | undefined): Location | undefined {
  const [task] = scope?.failureHandlers ?? [];
  return task && (locate(task.site) ?? { file: '', line: 0 });
}

function definitionOf(key: string): FixtureDefinition {
  const definition = fixtureOfRun(key);
  if (definition) return definition;
  const message =
    `The main process makes the fixtures of the whole run, and does not know the one at ${key.replace(/ \d+$/, '')}. ` +
    'Call fixture() while its file loads, and import that file at the top of a step file or spec.';
  throw codedError('INVALID_FIXTURE', message);
}

/** Runs the `onFailure` handlers of fixtures and of the global setup. Returns what they have added to the error's stack. */
async function tellOfFailure(root: RootFrame, error: Error): Promise<string> {
  const before = error.stack ?? '';
  const failures: TaskFailure[] = [];
  const tell = async (): Promise<void> => {
    for (const scope of [root.scope, fixtureHost.scopeOfSetup]) {
      if (scope) failures.push(...(await handleFailure(scope, error, undefined, root)));
    }
  };
  const outcome = await settledWithin(tell(), HANDLER_TIME);
  if (!outcome) {
    throw new Error(
      `Timeout of ${HANDLER_TIME}ms exceeded by a failure handler of the global setup, or of a fixture of the whole run.`,
    );
  }
  if (failures[0]) throw explainTask(failures[0]);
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
