// `BeforeAll` and `AfterAll`. A worker makes a run of each file, and they span all of those.
import { explainTask } from '../../../steps/failures/failure';
import { joinErrors } from '../../../steps/failures/join';
import { Scope } from '../../../steps/running/scope';
import { beginWork, holdSignals, receivedSignal, releaseSignals } from '../../../steps/running/signals';
import { closeScope } from '../../../steps/running/tasks';
import { shared } from '../../../steps/shared';
import { beforeWorkerEnds } from '../../mocha/worker-end';
import type { CallHost, Stage } from '../../run/call';
import { runtime } from '../runtime';
import { support } from '../support';
import { performHook, titleOf } from './hook-calls';
import { ScenarioPart } from './outcome';
import { PartCall, type Venue } from './part-call';
import { failOnRejections } from './rejections';
import { forgetRunParameters, runParameters } from './worlds';

/** The time from the first `BeforeAll` of a process to its last `AfterAll`. */
export class Span {
  /** What a `BeforeAll` failed with. As in cucumber-js, no scenario runs after that. */
  private failure: Error | undefined = undefined;

  /** @param scope takes the clean-ups of the hooks */
  constructor(private readonly scope: Scope) {}

  async begin(venue: Omit<Venue, 'scope'>): Promise<Error | undefined> {
    forgetRunParameters();
    const { After, AfterStep, AfterAll } = support();
    if (After.length + AfterStep.length + AfterAll.length > 0) holdSignals(this);
    this.failure = await this.runHooks('BeforeAll', venue);
    if (!this.failure) runtime().listener?.scenariosBegin();
    // An interrupt has not shown that anything is wrong, and what has been set up must still be undone.
    if (!receivedSignal()) return this.failure;
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  get earlierFailure(): Error | undefined {
    return this.failure;
  }

  async end(venue: Omit<Venue, 'scope'>): Promise<Error | undefined> {
    const { listener, runsEveryRunHook } = runtime();
    if (!this.failure) listener?.scenariosEnd();
    const error = this.failure && !runsEveryRunHook ? undefined : await this.runHooks('AfterAll', venue);
    releaseSignals(this);
    return error;
  }

  private async runHooks(
    kind: 'BeforeAll' | 'AfterAll',
    venue: Omit<Venue, 'scope'>,
  ): Promise<Error | undefined> {
    const isBefore = kind === 'BeforeAll';
    const { listener, runsEveryRunHook, sharesRunContext } = runtime();
    const sharedContext = sharesRunContext ? { parameters: runParameters() } : undefined;
    const errors: Error[] = [];
    for (const hook of support()[kind]) {
      if (isBefore && receivedSignal()) break;
      const context = sharedContext ?? { parameters: runParameters() };
      // Being closed, it hands clean-ups on to the scope around it.
      const scope = Object.assign(new Scope(context, this.scope), { closed: true });
      const part = new ScenarioPart(isBefore ? 'before' : 'after', titleOf(hook), hook.site);
      const call = new PartCall({ ...venue, scope }, isBefore ? 'beforeAll' : 'afterAll', part);
      const finished = listener?.runHookStarted(hook);
      const { error, result } = await performHook(call, hook);
      finished?.(result);
      if (error) errors.push(error);
      if (error && !runsEveryRunHook) break;
    }
    return joinErrors(errors);
  }
}

const worker = shared('worker span', () => ({ span: undefined as Span | undefined }));

/** For each file of a worker. The first begins the span, which ends with the process. */
export async function joinWorkerSpan(venue: Omit<Venue, 'scope'>): Promise<Error | undefined> {
  if (worker.span) return worker.span.earlierFailure;
  const scope = new Scope({});
  const span = new Span(scope);
  worker.span = span;
  // With no work under way, a signal would end the process between two files, or in a slow `AfterAll`.
  beginWork({ interrupt() {} });
  beforeWorkerEnds('"after all" hook: AfterAll', () => endWorkerSpan(span, scope, venue));
  return span.begin(venue);
}

/** No runner is left by now, so the main process reports the failures that this resolves to. */
async function endWorkerSpan(span: Span, scope: Scope, venue: Omit<Venue, 'scope'>): Promise<Error[]> {
  const errors: Error[] = [];
  const host: CallHost = {
    fullTrace: venue.stage.host.fullTrace,
    stepObserver: undefined,
    started() {},
    ended: (_call, error, done) => done(error),
    attached() {},
    reportBeside: (_what, error) => errors.push(error),
  };
  const stage: Stage = {
    host,
    test: undefined,
    subject: () => venue.stage.subject(),
    evidence: () => venue.stage.evidence(),
  };
  holdSignals(scope);
  failOnRejections(true);
  const error = await span.end({ ...venue, stage });
  if (error) errors.push(error);
  errors.push(...(await closeScope(scope)).map((failure) => explainTask(failure)));
  return errors;
}
